/** Decides, tick by tick, whether a version's start has succeeded. It has no clock, and runs in the trial's thread. */

export interface Verdict {
  /** Why the start failed, if it did. */
  failure?: string
  /** What the trial could not find out. */
  notes: string[]
}

/** How things stand after one of a trial's ticks. */
export interface TrialTick {
  /** The time since the first tick ended. */
  elapsedMs: number
  /** What the bundle says of its `main`. The bundle of an earlier release says nothing, which counts as finished. */
  main: 'finished' | 'waiting' | 'waiting-with-timers' | undefined
  isStoring: boolean
  isFetching: boolean
  heldBack: string[]
}

/** These ticks belong to a scene's start. A trial counts them from the end of `main`. */
export const FIRST_TICKS = 45
/** How long a trial goes on after `main`, if its ticks are slow or calls keep coming. */
const AFTER_MAIN_MS = 4000
const MAIN_MS = 10_000
/** A `main` with a request under way gets longer than a request may take. */
const FETCHING_MAIN_MS = 45_000
/** A `main` may be waiting for what was held back, and must not get to blame the scene's backend for that. */
const HELD_BACK_MS = 2000
/** A `main` that made a call this recently is at work. */
const RECENT_CALL_MS = 2000
/** An answer reaches the scene in the tick after its call has ended, and may lead to another call. */
const QUIET_TICKS = 2

const HUNG_MAIN = `main() has not finished after ${MAIN_MS / 1000} seconds, and waits for no timer, request or stored value. Look for a promise that never settles. If it is meant to wait, as for a first player, move that part into executeTask.`

export class TrialJudge {
  verdict: Verdict | undefined
  private heldBack: string[] = []
  private heldBackAtMs = Infinity
  private finishedAtMs = Infinity
  private lastCallAtMs = -Infinity
  private ticksAfterMain = 0
  private quietTicks = 0

  /** Takes an error that the scene did not catch. The first one counts, since it has often caused the rest. */
  fail(failure: string): void {
    this.verdict ??= { failure, notes: [] }
  }

  afterTick({ elapsedMs, main = 'finished', isStoring, isFetching, heldBack }: TrialTick): void {
    this.heldBack = heldBack
    if (heldBack.length > 0) this.heldBackAtMs = Math.min(this.heldBackAtMs, elapsedMs)
    this.quietTicks = isStoring || isFetching ? 0 : this.quietTicks + 1
    if (this.quietTicks === 0) this.lastCallAtMs = elapsedMs

    if (main === 'finished') {
      this.finishedAtMs = Math.min(this.finishedAtMs, elapsedMs)
      const isSettled = ++this.ticksAfterMain >= FIRST_TICKS && this.quietTicks >= QUIET_TICKS
      if (isSettled || elapsedMs - this.finishedAtMs >= AFTER_MAIN_MS) this.pass()
    } else if (elapsedMs - this.heldBackAtMs >= HELD_BACK_MS && this.quietTicks >= QUIET_TICKS) {
      this.pass('main() may be waiting for that, so the rest of it was not tried.')
    } else if (elapsedMs >= (isFetching ? FETCHING_MAIN_MS : MAIN_MS)) {
      const isAtWork = main === 'waiting-with-timers' || elapsedMs - this.lastCallAtMs < RECENT_CALL_MS
      if (!isAtWork && heldBack.length === 0) return this.fail(HUNG_MAIN)
      this.pass(
        `main() was still running after ${Math.round(elapsedMs / 1000)} seconds, so the rest of it was not tried.`
      )
    }
  }

  private pass(...notes: string[]): void {
    const { heldBack } = this
    if (heldBack.length > 0) notes.unshift(`The trial held back ${heldBack.join(', ')}.`)
    this.verdict ??= { notes }
  }
}
