import { TICK_SECONDS } from './simulation.js'

const TICK_MS = TICK_SECONDS * 1000

/** Holds a loop of ticks to the real clock. */
export class Pacer {
  private dueAt = performance.now()

  /** After a delay, up to `madeUpTicks` late ticks run with no wait between them. The rest of a longer stall is lost. */
  constructor(private readonly madeUpTicks: number) {}

  /** Resolves when the next tick is due. It always yields to the event loop first, so inputs can come in. */
  nextTick(): Promise<void> {
    const now = performance.now()
    this.dueAt = Math.max(this.dueAt + TICK_MS, now - this.madeUpTicks * TICK_MS)
    return new Promise((resolve) => setTimeout(resolve, Math.max(0, this.dueAt - now)))
  }
}
