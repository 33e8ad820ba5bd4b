/** The main thread's end of one run of a room, from its start until it ends, hangs or is stopped. */
import { DEFAULT_LIMITS } from '@diorama/sandbox'
import { currentInspection, NO_TIME_LIMIT_MS } from '@diorama/sandbox/node'
import type { Delivery, Input } from '../../delivery/connections.js'
import type { SceneSource } from '../../scene-source.js'
import type { StorageService } from '../../storage/routes.js'
import type { SceneThreadHandle, ThreadRun } from './scene-thread-handle.js'
import type { SceneSettings, TickReport } from './thread-calls.js'

export interface SceneRunOptions {
  source: SceneSource
  settings: SceneSettings
  isRestart: boolean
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
/** The weight of the latest tick in `usualTickMs`. */
const SMOOTHING = 0.02

export class SceneRunHandle implements ThreadRun {
  /** Resolves, once the run can send nothing more, to the reason that it ended. After `stop` there may be none. */
  readonly ended: Promise<string | undefined>
  usualTickMs = 0
  hasTicked = false
  private readonly number: number
  private settle!: (reason: Promise<string | undefined>) => void
  private watchdog: NodeJS.Timeout
  private hasEnded = false
  private heap: { askedAt: number; isKnown: boolean; bytes: Promise<number> } | undefined

  constructor(
    private readonly thread: SceneThreadHandle,
    readonly options: SceneRunOptions
  ) {
    const { settings, isRestart } = options
    const { files, ...source } = options.source
    this.ended = new Promise((resolve) => (this.settle = resolve))
    this.number = thread.add(this)
    this.watchdog = this.expectTickWithin(START_MS)
    thread.remote.run(this.number, { source, paths: files?.list() ?? [], settings, isRestart }).then(
      () => this.end(undefined),
      (error: Error) => this.end(`The scene's thread failed: ${error.message}`)
    )
  }

  take(input: Input): void {
    this.thread.take(this.number, input)
  }

  takeReport(report: TickReport): void {
    if (this.hasTicked) {
      this.watchdog.refresh()
      this.usualTickMs += SMOOTHING * (report.milliseconds.at(-1)! - this.usualTickMs)
    } else {
      const { runMs = DEFAULT_LIMITS.runMs } = this.options.settings.limits ?? {}
      clearTimeout(this.watchdog)
      this.watchdog = this.expectTickWithin(runMs + HANG_MARGIN_MS)
    }
    // The time that a start or a fatal tick took is not the fault of the thread's other rooms.
    if (!this.hasTicked || report.ending)
      for (const run of this.thread.runs.values()) if (run.hasTicked) run.renewDeadline()
    this.hasTicked = true
    this.options.onReport(report)
    if (report.ending) this.end(report.ending)
  }

  takeDeliveries(deliveries: Delivery[]): void {
    this.watchdog.refresh()
    this.options.onDeliveries(deliveries)
  }

  renewDeadline(): void {
    this.watchdog.refresh()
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
    if (!this.hasEnded) void this.thread.remote.stop(this.number)
    const patience = setTimeout(() => this.end(undefined), STOP_MS)
    await this.ended
    clearTimeout(patience)
  }

  end(reason: string | undefined): void {
    if (this.hasEnded) return
    this.hasEnded = true
    clearTimeout(this.watchdog)
    this.settle(this.thread.remove(this.number).then(() => reason))
  }

  private expectTickWithin(milliseconds: number): NodeJS.Timeout {
    const { thread } = this
    // A scene that stands at a breakpoint has not hung.
    if (currentInspection()) milliseconds = NO_TIME_LIMIT_MS
    return setTimeout(() => {
      const reason = `The scene hung: it finished no tick in ${milliseconds} ms.`
      // If other rooms still report, this one only waits for something. A room that is starting has a limit of its own.
      if (performance.now() - thread.heardAt < HANG_MARGIN_MS) this.end(reason)
      else if (this.hasTicked && [...thread.runs.values()].some((run) => !run.hasTicked)) this.watchdog.refresh()
      else thread.fail(reason)
    }, milliseconds)
  }
}
