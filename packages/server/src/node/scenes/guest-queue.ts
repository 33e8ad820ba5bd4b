/**
 * Runs the code of the scenes in a shared thread so that one which overruns can be cut short, and the others go on.
 *
 * QuickJS cannot stop a scene in the middle of a built-in function, nor while the world works for it. V8 can, in a script
 * that has a timeout. A timeout costs a thread, so all the code that waits runs under one.
 */
import { createContext, Script } from 'node:vm'

/** The sandbox's own limit comes first, since it can say where the scene was. The watch over the thread comes later. */
const MARGIN_MS = 1000
/** Once a timeout has run for this long, further code gets a new one, and so has its full time. */
const SHARED_TIMEOUT_MS = 100
const RUN_SOME = new Script('runSome()', { filename: 'diorama:guests' })

interface Entry {
  work(): void
  settle(): void
  milliseconds: number
}

export class GuestQueue {
  private waiting: Entry[] = []
  private next = 0
  private readonly context = createContext({ runSome: () => this.runSome() })

  /** `onProgress` is called before each timeout begins, since no timer fires while the queue runs. */
  constructor(
    private readonly runMs: number,
    private readonly onProgress: () => void
  ) {}

  /** Resolves to nothing if the work was cut short. `onWaited` is told how much of the time went to other rooms. */
  run<T extends object>(work: () => T, onWaited: (milliseconds: number) => void): Promise<T | undefined> {
    return new Promise((resolve, reject) => {
      const from = performance.now()
      let finish = (): void => resolve(undefined)
      const entry: Entry = {
        milliseconds: 0,
        work() {
          try {
            const result = work()
            finish = () => resolve(result)
          } catch (error) {
            finish = () => reject(error)
          }
        },
        settle() {
          onWaited(performance.now() - from - entry.milliseconds)
          finish()
        }
      }
      if (this.waiting.push(entry) === 1) setImmediate(() => this.runAll())
    })
  }

  private runAll(): void {
    const timeout = Math.ceil(this.runMs + MARGIN_MS)
    for (this.next = 0; this.next < this.waiting.length;) {
      this.onProgress()
      try {
        RUN_SOME.runInContext(this.context, { timeout })
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error
      }
    }
    // Each room goes on in a callback of its own, so that no other's work counts towards its tick.
    for (const { settle } of this.waiting) setImmediate(settle)
    this.waiting = []
  }

  private runSome(): void {
    const startedAt = performance.now()
    for (let from = startedAt; this.next < this.waiting.length && from - startedAt < SHARED_TIMEOUT_MS;) {
      const entry = this.waiting[this.next++]
      // This stands if the work is cut short.
      entry.milliseconds = this.runMs
      entry.work()
      entry.milliseconds = performance.now() - from
      from += entry.milliseconds
    }
  }
}
