import type { Worker } from 'node:worker_threads'
import { DEFAULT_LIMITS } from '@diorama/sandbox'
import type { SceneFunctions, SceneSettings } from './scene-worker.js'
import { connectThread, startWorker } from '../threads.js'

const MEGABYTE = 1024 * 1024
/** The heap that a thread gets for the world and the scene's host. A scene in V8 gets its own limit on top. */
const THREAD_HEAP_MB = 512
/** When many rooms start at once, making new spares must not slow them down. */
const QUIET_MS = 5000

/** Threads for scenes. Most of a room's start is its thread's, so some can be started beforehand. None is used twice. */
export class SceneWorkers {
  private readonly spares: Worker[] = []
  private timer: NodeJS.Timeout | undefined
  private isWarming = false

  constructor(private readonly options: Pick<SceneSettings, 'engine' | 'limits'> & { spareThreads?: number }) {
    this.refillAfter(0)
  }

  take(): Worker {
    this.refillAfter(QUIET_MS)
    const worker = this.spares.shift() ?? this.start()
    worker.ref()
    return worker
  }

  private start(): Worker {
    const { engine, limits: { memoryBytes = DEFAULT_LIMITS.memoryBytes } = {} } = this.options
    const maxOldGenerationSizeMb = THREAD_HEAP_MB + (engine === 'v8' ? memoryBytes / MEGABYTE : 0)
    return startWorker('scenes/scene-worker', { resourceLimits: { maxOldGenerationSizeMb } })
  }

  private refillAfter(milliseconds: number): void {
    clearTimeout(this.timer)
    this.timer = setTimeout(() => void this.refill(), milliseconds).unref()
  }

  private async refill(): Promise<void> {
    this.timer = undefined
    if (this.isWarming || this.spares.length >= (this.options.spareThreads ?? 0)) return
    this.isWarming = true
    const worker = this.start()
    const remote = connectThread<SceneFunctions, object>(worker, {})
    worker.once('error', (error: Error) => remote.$close(error))
    try {
      await remote.warmUp()
      worker.removeAllListeners('message').unref()
      this.spares.push(worker)
      if (!this.timer) this.refillAfter(0)
    } catch {
      // A room that starts a thread of its own will meet the same fault, and report it.
      await worker.terminate()
    }
    this.isWarming = false
  }
}
