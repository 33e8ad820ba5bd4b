/** Adds up the time between marks, by the name of each. The mark `''` stops the clock. */
export class SystemTimes {
  private readonly totalsMs = new Map<string, number>()
  private readonly worstMs = new Map<string, number>()
  private running = ''
  private since = 0

  mark(name: string): void {
    const now = performance.now()
    const { running, totalsMs, worstMs } = this
    if (running) {
      totalsMs.set(running, (totalsMs.get(running) ?? 0) + now - this.since)
      worstMs.set(running, Math.max(worstMs.get(running) ?? 0, now - this.since))
    }
    this.running = name
    this.since = now
  }

  /** The costliest first. */
  perTick(ticks: number): { name: string; meanMs: number; worstMs: number }[] {
    return Array.from(this.totalsMs, ([name, totalMs]) => ({
      name,
      meanMs: totalMs / Math.max(1, ticks),
      worstMs: this.worstMs.get(name)!
    })).sort((a, b) => b.meanMs - a.meanMs)
  }
}
