/** The main thread's end of one run of a room, from its start until it ends, hangs or is stopped. */
import type { Delivery, Input } from '../../delivery/connections.js'
import type { SceneSource } from '../../scene-source.js'
import type { StorageService } from '../../storage/routes.js'
import type { SceneThreadHandle, ThreadRun } from './scene-thread-handle.js'
import type { SceneSettings, Sharing, TickReport } from './thread-calls.js'

export interface SceneRunOptions {
  source: SceneSource
  settings: SceneSettings
  isRestart: boolean
  isTrial?: boolean
  sharing?: Sharing
  storage: StorageService
  onReport(report: TickReport): void
  /** Takes a part of a tick that is too large for one report. */
  onDeliveries(deliveries: Delivery[]): void
}

const STOP_MS = 3000
/** A room that shares its thread may have to wait for its turns to save. */
const SHARED_STOP_MS = 15_000
const HEAP_INTERVAL_MS = 5000
/** The weight of the latest tick in `usualTickMs`. */
const SMOOTHING = 0.02

export class SceneRunHandle implements ThreadRun {
  /** Resolves, once the run can send nothing more, to the reason that it ended. After `stop` there may be none. */
  readonly ended: Promise<string | undefined>
  usualTickMs = 0
  /** How many ticks the run has reported. */
  ticks = 0
  private readonly number: number
  private settle!: (reason: Promise<string | undefined>) => void
  private hasEnded = false
  private heap: { askedAt: number; isKnown: boolean; bytes: Promise<number> } | undefined

  constructor(
    private readonly thread: SceneThreadHandle,
    readonly options: SceneRunOptions
  ) {
    const { settings, isRestart, isTrial, sharing } = options
    const { files, ...source } = options.source
    this.ended = new Promise((resolve) => (this.settle = resolve))
    this.number = thread.add(this)
    thread.remote
      .run(
        this.number,
        { source, paths: files?.list() ?? [], settings, isRestart, isTrial, sharing },
        thread.watch.pulse
      )
      .then(
        () => this.end(undefined),
        (error: Error) => this.end(`The scene's thread failed: ${error.message}`)
      )
  }

  take(input: Input): void {
    this.thread.take(this.number, input)
  }

  takeReport(report: TickReport): void {
    if (this.ticks++ > 0) this.usualTickMs += SMOOTHING * (report.milliseconds - this.usualTickMs)
    this.options.onReport(report)
    if (report.ending) this.end(report.ending)
  }

  heapBytes(): Promise<number> {
    // Measuring walks the whole heap, and anyone may ask for the metrics.
    if (!this.heap || (this.heap.isKnown && performance.now() - this.heap.askedAt > HEAP_INTERVAL_MS)) {
      const heap = { askedAt: performance.now(), isKnown: false, bytes: this.thread.remote.heapBytes(this.number) }
      heap.bytes.then(
        () => (heap.isKnown = true),
        () => {}
      )
      this.heap = heap
    }
    return this.heap.bytes
  }

  async stop(): Promise<void> {
    this.thread.flush()
    if (!this.hasEnded) void this.thread.remote.stop(this.number, STOP_MS)
    const patience = setTimeout(() => this.end(undefined), this.thread.runs.size > 1 ? SHARED_STOP_MS : STOP_MS)
    await this.ended
    clearTimeout(patience)
  }

  end(reason: string | undefined): void {
    if (this.hasEnded) return
    this.hasEnded = true
    this.settle(this.thread.remove(this.number).then(() => reason))
  }
}
