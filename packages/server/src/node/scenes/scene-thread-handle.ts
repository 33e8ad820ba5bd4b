/** The main thread's end of a thread that runs rooms. The thread lasts until its last room has ended. */
import type { Worker } from 'node:worker_threads'
import type { BirpcReturn } from 'birpc'
import type { Delivery, Input } from '../../delivery/connections.js'
import { connectThread } from '../threads.js'
import type { SceneSource } from '../../scene-source.js'
import type { StorageService } from '../../storage/routes.js'
import { ThreadWatch } from './hang-watch.js'
import type { MainFunctions, Sharing, ThreadFunctions, TickReport } from './thread-calls.js'

/** What a thread needs of a `SceneRunHandle`. */
export interface ThreadRun {
  readonly options: {
    source: SceneSource
    sharing?: Sharing
    storage: StorageService
    onDeliveries(deliveries: Delivery[]): void
  }
  readonly usualTickMs: number
  takeReport(report: TickReport): void
  end(reason: string): void
}

export class SceneThreadHandle {
  readonly remote: BirpcReturn<ThreadFunctions, MainFunctions>
  readonly runs = new Map<number, ThreadRun>()
  readonly watch = new ThreadWatch((reason) => this.fail(reason))
  /** Set when the thread is told to end. Resolves when the thread is gone. */
  terminated: Promise<unknown> | undefined
  private lastRun = 0
  private inputs: [number, Input][] = []

  /** `worker` must have run no scene yet. A thread that `isKept` outlasts its rooms, though not the process. */
  constructor(
    private readonly worker: Worker,
    private readonly isKept = false
  ) {
    const runOf = (number: number): ThreadRun => {
      const run = this.runs.get(number)
      if (!run) throw new Error('The room has ended.')
      return run
    }
    const functions: MainFunctions = {
      report: (reports) => {
        for (const [number, report] of reports) this.runs.get(number)?.takeReport(report)
      },
      deliver: (number, deliveries) => this.runs.get(number)?.options.onDeliveries(deliveries),
      hung: (number, reason) => this.runs.get(number)?.end(reason),
      storage: (number, request) => runOf(number).options.storage(request),
      readFile: async (number, path) => this.runs.get(number)?.options.source.files?.read(path)
    }
    this.remote = connectThread(worker, functions, ['take', 'stop', 'abandon'])
    worker.on('error', (error: Error) => this.fail(`The scene's thread failed: ${error.message}`))
    worker.on('exit', (code) => this.fail(`The scene's thread exited with code ${code}.`))
  }

  /** How long the ticks of all the thread's rooms usually take together. */
  get tickMs(): number {
    return [...this.runs.values()].reduce((sum, { usualTickMs }) => sum + usualTickMs, 0)
  }

  /** Returns the run's number. */
  add(run: ThreadRun): number {
    this.worker.ref()
    this.runs.set(++this.lastRun, run)
    return this.lastRun
  }

  /** Resolves once nothing more can come of the run. */
  async remove(number: number): Promise<void> {
    this.runs.delete(number)
    if (this.runs.size === 0 && this.isKept) this.worker.unref()
    else if (this.runs.size === 0) this.terminate()
    if (this.terminated) await this.terminated
    else void this.remote.abandon(number)
  }

  /** Ends the thread, and with it every room. */
  fail(reason: string): void {
    for (const run of this.runs.values()) run.end(reason)
    this.terminate()
  }

  /** Inputs that come in one turn of the event loop cross together. */
  take(number: number, input: Input): void {
    if (this.inputs.push([number, input]) === 1) setImmediate(() => this.flush())
  }

  flush(): void {
    const { inputs } = this
    this.inputs = []
    if (inputs.length > 0 && !this.terminated) void this.remote.take(inputs)
  }

  private terminate(): void {
    if (this.terminated) return
    this.watch.stop()
    this.terminated = this.worker.terminate()
    this.remote.$close()
  }
}
