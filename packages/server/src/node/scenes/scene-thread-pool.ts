import { availableParallelism } from 'node:os'
import type { Worker } from 'node:worker_threads'
import { DEFAULT_LIMITS } from '@diorama/sandbox'
import { currentInspection } from '@diorama/sandbox/node'
import { MOST_PLAYERS } from '../../delivery/roster.js'
import type { SceneSource } from '../../scene-source.js'
import { SceneThreadHandle } from './scene-thread-handle.js'
import type { SceneSettings, ThreadFunctions } from './thread-calls.js'
import { connectThread, startWorker } from '../threads.js'

const MEGABYTE = 1024 * 1024
/** The heap that a thread gets for the world and the scene's host. A scene in V8 gets its own limit on top. */
const THREAD_HEAP_MB = 512
/** When many rooms start at once, making new spares must not slow them down. */
const QUIET_MS = 5000
const DEFAULT_ROOMS_PER_THREAD = 20
/** A thread is one core, so a further room gets another once its rooms' ticks take this long together. */
const MOST_SHARED_TICK_MS = 15

interface PoolOptions extends Pick<SceneSettings, 'engine' | 'limits'> {
  spareThreads?: number
  roomsPerThread?: number
}

/**
 * Threads for scenes. Small rooms of one version of one scene share a thread, and so its compiled code. No thread ever
 * runs two scenes, except under a debugger. Most of a thread's first room's start is the thread's own, so some can be started beforehand.
 */
export class SceneThreadPool {
  private readonly spares: Worker[] = []
  /** Each thread that may take more rooms, with the scene and version that it runs. */
  private readonly shared = new Map<SceneThreadHandle, string>()
  /** Under a debugger, every room runs in this thread, so that one connection reaches them all and outlasts a reload. */
  private inspected: SceneThreadHandle | undefined
  private timer: NodeJS.Timeout | undefined
  private isWarming = false

  constructor(private readonly options: PoolOptions) {
    if (!currentInspection()) this.refillAfter(0)
  }

  /** `instanceOf` names the scene, if the room is one of several that it may have. */
  threadFor({ version, sceneJson }: SceneSource, instanceOf: string | undefined): SceneThreadHandle {
    if (currentInspection()) return this.inspectedThread()
    const { engine, roomsPerThread = DEFAULT_ROOMS_PER_THREAD } = this.options
    // In V8 a scene's memory limit is that of its thread.
    if (instanceOf === undefined || engine === 'v8') return this.newThread()
    const key = `${instanceOf} ${version}`
    // Rooms fill after they are placed, so those of a thread have no more seats together than one full room.
    const mostRooms = Math.min(roomsPerThread, MOST_PLAYERS / (sceneJson.serverInstances?.players ?? MOST_PLAYERS))
    for (const thread of this.shared.keys()) if (thread.terminated) this.shared.delete(thread)
    const threads = [...this.shared].flatMap(([thread, itsKey]) => (itsKey === key ? thread : []))
    const [quickest] = threads.filter(({ runs }) => runs.size + 1 <= mostRooms).sort((a, b) => a.tickMs - b.tickMs)
    // On a full machine every tick is slow, and more threads than cores would only make them slower.
    if (quickest && (quickest.tickMs < MOST_SHARED_TICK_MS || threads.length >= availableParallelism())) return quickest
    const thread = this.newThread()
    this.shared.set(thread, key)
    return thread
  }

  private newThread(): SceneThreadHandle {
    this.refillAfter(QUIET_MS)
    return new SceneThreadHandle(this.spares.shift() ?? this.start())
  }

  private inspectedThread(): SceneThreadHandle {
    if (!this.inspected || this.inspected.terminated) this.inspected = new SceneThreadHandle(this.start('v8'), true)
    return this.inspected
  }

  private start(engine = this.options.engine): Worker {
    const { limits: { memoryBytes = DEFAULT_LIMITS.memoryBytes } = {} } = this.options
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
    const remote = connectThread<ThreadFunctions, object>(worker, {})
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
