/** A token bucket for rare events, such as the lines of a log. It starts full. */
export class Allowance {
  private tokens: number
  private filledAtMs = -Infinity

  constructor(
    readonly burst: number,
    private readonly perSecond: number
  ) {
    this.tokens = burst
  }

  /** Spends a token, if there are at least `least`. A clock that is set back adds none. */
  take(nowMs: number, least = 1): boolean {
    this.tokens = Math.min(this.burst, this.tokens + (Math.max(0, nowMs - this.filledAtMs) / 1000) * this.perSecond)
    this.filledAtMs = nowMs
    if (this.tokens < least) return false
    this.tokens--
    return true
  }
}
