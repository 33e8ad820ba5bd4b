/** The delay before each next attempt at something that keeps failing. It doubles, up to a bound. */
export class Backoff {
  private delayMs: number

  constructor(private readonly firstMs: number) {
    this.delayMs = firstMs
  }

  /** Returns the delay that is due now, and doubles the next one up to `longestMs`. */
  next(longestMs: number): number {
    const { delayMs } = this
    this.delayMs = Math.min(delayMs * 2, longestMs)
    return delayMs
  }

  reset(): void {
    this.delayMs = this.firstMs
  }
}
