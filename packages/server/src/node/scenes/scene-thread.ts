/** The main thread's end of one run of a scene, from its start until it ends, hangs or is stopped. */
import type { Worker } from 'node:worker_threads'
import { DEFAULT_LIMITS } from '@diorama/sandbox'
import type { BirpcReturn } from 'birpc'
import type { Delivery, Input } from '../../connections.js'
import type { SceneSource } from '../../scene-source.js'
import type { StorageService } from '../../storage/routes.js'
import type { MainFunctions, SceneFunctions, SceneSettings, TickReport } from './scene-worker.js'
import { connectThread } from '../threads.js'

export interface SceneThreadOptions {
  source: SceneSource
  settings: SceneSettings
  isRestart: boolean
  /** One that has run nothing yet. */
  worker: Worker
  storage: StorageService
  onReport(report: TickReport): void
  /** Takes a part of a tick that is too large for one report. */
  onDeliveries(deliveries: Delivery[]): void
}

const START_MS = 60_000
/** The sandbox's own limit comes first, since it can say where the scene was. */
const HANG_MARGIN_MS = 2000
const STOP_MS = 3000
const HEAP_INTERVAL_MS = 5000

export class SceneThread {
  /** Resolves once the thread is gone, to why. After `stop`, that may be nothing. */
  readonly ended: Promise<string | undefined>
  private readonly worker: Worker
  private readonly remote: BirpcReturn<SceneFunctions, MainFunctions>
  private end!: (reason: string | undefined) => void
  private inputs: Input[] = []
  private watchdog: NodeJS.Timeout | undefined
  private hasEnded = false
  private heap: { askedAt: number; isKnown: boolean; bytes: Promise<number> } | undefined

  constructor({
    source: { files, ...source },
    settings,
    isRestart,
    worker,
    storage,
    onReport,
    onDeliveries
  }: SceneThreadOptions) {
    const { runMs = DEFAULT_LIMITS.runMs } = settings.limits ?? {}
    this.worker = worker
    this.ended = new Promise<string | undefined>((resolve) => (this.end = resolve)).then(async (reason) => {
      this.hasEnded = true
      clearTimeout(this.watchdog)
      this.remote.$close()
      await this.worker.terminate()
      return reason
    })
    const report = (tick: TickReport): void => {
      if (this.hasEnded) return
      this.expectTickWithin(runMs + HANG_MARGIN_MS)
      onReport(tick)
      if (tick.ending) this.end(tick.ending)
    }
    const deliver = (deliveries: Delivery[]): void => {
      if (this.hasEnded) return
      this.watchdog?.refresh()
      onDeliveries(deliveries)
    }
    const readFile = async (path: string): Promise<Uint8Array | undefined> => files?.read(path)
    this.remote = connectThread(this.worker, { report, deliver, storage, readFile }, ['take', 'stop'])
    const crashed = (error: Error): void => this.end(`The scene's thread failed: ${error.message}`)
    this.worker.on('error', crashed).on('exit', (code) => this.end(`The scene's thread exited with code ${code}.`))
    this.expectTickWithin(START_MS)
    this.remote.run(source, files?.list() ?? [], settings, isRestart).then(() => this.end(undefined), crashed)
  }

  /** Inputs that come in one turn of the event loop cross together. */
  take(input: Input): void {
    if (this.inputs.push(input) === 1) setImmediate(() => this.flush())
  }

  heapBytes(): Promise<number> {
    // Measuring walks the whole heap, and anyone may ask for the metrics.
    if (!this.heap || (this.heap.isKnown && performance.now() - this.heap.askedAt > HEAP_INTERVAL_MS)) {
      const heap = { askedAt: performance.now(), isKnown: false, bytes: this.remote.heapBytes() }
      heap.bytes.then(
        () => (heap.isKnown = true),
        () => {}
      )
      this.heap = heap
    }
    return this.heap.bytes
  }

  async stop(): Promise<void> {
    this.flush()
    if (!this.hasEnded) void this.remote.stop()
    const patience = setTimeout(() => this.end(undefined), STOP_MS)
    await this.ended
    clearTimeout(patience)
  }

  private flush(): void {
    const { inputs } = this
    this.inputs = []
    if (inputs.length > 0 && !this.hasEnded) void this.remote.take(inputs)
  }

  private expectTickWithin(milliseconds: number): void {
    clearTimeout(this.watchdog)
    this.watchdog = setTimeout(
      () => this.end(`The scene hung: it finished no tick in ${milliseconds} ms.`),
      milliseconds
    )
  }
}
