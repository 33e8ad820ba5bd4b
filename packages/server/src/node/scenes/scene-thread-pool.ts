import { availableParallelism } from 'node:os'
import type { Worker } from 'node:worker_threads'
import { DEFAULT_LIMITS } from '@diorama/sandbox'
import { currentInspection, quickJsModule } from '@diorama/sandbox/node'
import { MOST_PLAYERS } from '../../delivery/roster.js'
import { SceneThreadHandle, type ThreadRun } from './scene-thread-handle.js'
import type { SceneSettings, ThreadFunctions } from './thread-calls.js'
import { connectThread, startWorker } from '../threads.js'

const MEGABYTE = 1024 * 1024
/** The heap that a thread gets for the world and the scene's host. A scene in V8 gets its own limit on top. */
const THREAD_HEAP_MB = 512
/** A thread of several scenes gets that heap for each, up to this many. */
const MOST_HEAPS = 8
/** When many rooms start at once, making new spares must not slow them down. */
const QUIET_MS = 5000
const DEFAULT_ROOMS_PER_THREAD = 20
/** A thread is one core, so a further room gets another once its rooms' ticks take this long together. */
const MOST_SHARED_TICK_MS = 15

interface PoolOptions extends Pick<SceneSettings, 'engine' | 'limits'> {
  spareThreads?: number
  roomsPerThread?: number
  scenesPerThread?: number
}

type Room = Pick<ThreadRun['options'], 'source' | 'sharing'>

const roomsIn = ({ runs }: SceneThreadHandle): Room[] => Array.from(runs.values(), ({ options }) => options)
const keyOf = ({ source, sharing }: Room): string => `${sharing?.scene} ${source.version}`

function mayShare(room: Room, other: Room): boolean {
  const { withOtherScenes } = room.sharing!
  return withOtherScenes === other.sharing!.withOtherScenes && (withOtherScenes || keyOf(room) === keyOf(other))
}

/**
 * Threads for scenes. Small rooms of one version of one scene share a thread, and so its compiled code. Different
 * scenes share one only if the operator asks for that, or under a debugger. Most of a thread's first room's start is the thread's
 * own, so some can be started beforehand.
 */
export class SceneThreadPool {
  private readonly spares: Worker[] = []
  /** The threads that may take more rooms. */
  private readonly shared = new Set<SceneThreadHandle>()
  /** Under a debugger, every room runs in this thread, so that one connection reaches them all and outlasts a reload. */
  private inspected: SceneThreadHandle | undefined
  private timer: NodeJS.Timeout | undefined
  private isWarming = false

  constructor(private readonly options: PoolOptions) {
    if (!currentInspection()) this.refillAfter(0)
  }

  /** Whether the operator lets different scenes share a thread. */
  get mixesScenes(): boolean {
    return this.canShare && (this.options.scenesPerThread ?? 1) > 1
  }

  /** Whether one thread may run this many instances of a source. */
  holdsInstances({ sceneJson }: Room['source'], count: number): boolean {
    const { roomsPerThread = DEFAULT_ROOMS_PER_THREAD } = this.options
    // Rooms fill after they are placed, so a scene's instances in a thread have no more seats together than one full room.
    const seats = count * (sceneJson.serverInstances?.players ?? MOST_PLAYERS)
    return this.canShare && count <= roomsPerThread && seats <= MOST_PLAYERS
  }

  threadFor(room: Room): SceneThreadHandle {
    if (currentInspection()) return this.inspectedThread()
    if (!room.sharing || !this.canShare) return this.newThread()
    for (const thread of this.shared) if (thread.terminated) this.shared.delete(thread)
    const threads = [...this.shared].filter((thread) => roomsIn(thread).every((other) => mayShare(room, other)))
    const [quickest] = threads.filter((thread) => this.hasPlace(thread, room)).sort((a, b) => a.tickMs - b.tickMs)
    // On a full machine every tick is slow, and more threads than cores would only make them slower.
    if (quickest && (quickest.tickMs < MOST_SHARED_TICK_MS || threads.length >= availableParallelism())) return quickest
    const thread = this.newThread()
    this.shared.add(thread)
    return thread
  }

  /** In V8 a scene's memory limit is that of its thread. Under a debugger, a room must be free to stand still. */
  private get canShare(): boolean {
    return this.options.engine !== 'v8' && !currentInspection()
  }

  private hasPlace(thread: SceneThreadHandle, room: Room): boolean {
    const { scenesPerThread = 1 } = this.options
    const keys = [...roomsIn(thread), room].map(keyOf)
    const instances = keys.filter((key) => key === keyOf(room)).length
    return this.holdsInstances(room.source, instances) && new Set(keys).size <= scenesPerThread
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
    const { limits: { memoryBytes = DEFAULT_LIMITS.memoryBytes } = {}, scenesPerThread = 1 } = this.options
    const heaps = this.mixesScenes ? Math.min(scenesPerThread, MOST_HEAPS) : 1
    const maxOldGenerationSizeMb = heaps * THREAD_HEAP_MB + (engine === 'v8' ? memoryBytes / MEGABYTE : 0)
    const workerData = engine === 'v8' ? undefined : quickJsModule()
    return startWorker('scenes/scene-worker', { workerData, resourceLimits: { maxOldGenerationSizeMb } })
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
