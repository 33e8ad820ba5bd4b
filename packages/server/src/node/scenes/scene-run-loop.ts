/** Ticks one run of a room on the real clock, inside a scene's thread. Its `SceneRunHandle` is on the main thread. */
import { randomInt } from 'node:crypto'
import { setTimeout } from 'node:timers/promises'
import { fileKeyOf, formatSceneError, type SceneFiles, TICK_SECONDS } from '@diorama/host'
import { createInternet } from '@diorama/host/node'
import { currentInspection } from '@diorama/sandbox/node'
import pLimit from 'p-limit'
import { AuthoritativeScene } from '../../authoritative-scene.js'
import type { Delivery, Input, Refusal } from '../../delivery/connections.js'
import type { StorageService } from '../../storage/routes.js'
import { TrialRun } from '../trial/trial-run.js'
import { MAX_LINE_LENGTH, SceneConsole } from './scene-console.js'
import { SceneErrors } from './scene-errors.js'
import type { RunOrder, TickReport } from './thread-calls.js'
import { slicesOf, takeTickInputs } from './tick-shares.js'

/** What the thread provides to each `SceneRunLoop` in it. */
export interface ThreadServices {
  nextTick(): Promise<void>
  /** Runs the scene's code. `onWaited` is told of the time that other rooms took meanwhile. */
  runGuest<T extends object>(work: () => T, onWaited: (milliseconds: number) => void): T | Promise<T | undefined>
  report(report: TickReport): void
  deliver(deliveries: Delivery[]): Promise<void>
  storage: StorageService
  readFile(path: string): Promise<Uint8Array | undefined>
  /** Called once the first players have had time to get their state. */
  onSettled(): void
}

const MAX_REFUSALS_PER_TICK = 1000
/** The worlds of a thread share its heap. So a scene that needs a larger one than this must leave the other scenes. */
const WORLD_BYTES_AMONG_OTHER_SCENES = 16 * 1024 * 1024
/** The main thread reads a scene's files, and has other scenes to serve. */
const READ_BYTES_PER_MS = 64 * 1024
/** A stopping scene gets these ticks after its last call to the storage, to hear that its players left, and save. */
const QUIET_TICKS = 4
const STARTING_TICKS = 30
/** Under a debugger, a longer gap between two ticks is taken for a stop at a breakpoint. */
const LONGEST_INSPECTED_TICK_MS = 250

export class SceneRunLoop {
  readonly inputs: Input[] = []
  isStopping = false
  private scene: AuthoritativeScene | undefined
  private readonly console = new SceneConsole()
  private readonly errors = new SceneErrors()
  private readonly refusals: Refusal[] = []
  private ending: string | undefined
  private hasMainFailed = false
  private trial: TrialRun | undefined
  private isAbandoned = false
  /** How much of this tick's time has gone to other rooms. */
  private waitedMs = 0

  constructor(private readonly services: ThreadServices) {}

  /** Resolves when the scene has ended or stopped, and has let go of its sockets. */
  async run({ source, paths, settings, isRestart, isTrial, sharing }: RunOrder): Promise<void> {
    const { allowedHosts } = settings
    const { fetch, sign, openSocket, close } = allowedHosts ? createInternet({ allowedHosts }) : ({} as never)
    const { refusals, console } = this
    if (isTrial) this.trial = new TrialRun()
    const startTimeMs = Date.now()
    const onWaited = (milliseconds: number): void => void (this.waitedMs += milliseconds)
    const scene = (this.scene = await AuthoritativeScene.start(
      { ...source, files: this.filesOnMainThread(paths) },
      {
        ...settings,
        fetch,
        sign,
        openSocket,
        close,
        ...this.trial?.internet.around({ fetch, openSocket }),
        isRestart,
        isRealTime: true,
        runGuest: (work) => this.services.runGuest(work, onWaited),
        maxWorldBytes: sharing?.withOtherScenes ? WORLD_BYTES_AMONG_OTHER_SCENES : undefined,
        startTimeMs,
        seed: randomInt(2 ** 32),
        storage: this.services.storage,
        maxLineLength: MAX_LINE_LENGTH,
        onLog: (line) => console.add(line),
        onPlayerLog: (line, address) => console.add(line, address),
        onEachError: (error, address) => this.errors.add(error, address),
        onDiagnostic: ({ code, message }) => console.add({ level: 'warn', text: `warning[${code}]: ${message}` }),
        onRefusal: (refusal) => void (refusals.length < MAX_REFUSALS_PER_TICK && refusals.push(refusal)),
        onError: (error) => {
          this.hasMainFailed ||= error.context === 'main()'
          this.trial?.judge.fail(formatSceneError(error).slice(0, MAX_LINE_LENGTH))
          if (error.fatal) this.ending = formatSceneError(error).slice(0, MAX_LINE_LENGTH)
        }
      }
    ))
    await this.tickUntilEnd(scene, startTimeMs).finally(() => scene.simulation.dispose())
  }

  abandon(): void {
    this.isAbandoned = true
    this.scene?.host.dispose()
  }

  heapBytes(): number {
    return this.scene?.heapBytes() ?? 0
  }

  private async tickUntilEnd(scene: AuthoritativeScene, startTimeMs: number): Promise<void> {
    const { services } = this
    const { simulation } = scene
    let sceneTimeMs = startTimeMs
    for (let quietTicks = 0; quietTicks < QUIET_TICKS && !this.isAbandoned;) {
      const from = performance.now()
      this.waitedMs = 0
      // The scene's clock is the sum of these, so it keeps to the machine's.
      const elapsedMs = simulation.ticks === 0 ? 0 : Math.max(0, Date.now() - sceneTimeMs)
      sceneTimeMs += elapsedMs
      // The scene's timers must not run out while it stands still, so there its clock falls behind.
      const seconds = elapsedMs > LONGEST_INSPECTED_TICK_MS && currentInspection() ? TICK_SECONDS : elapsedMs / 1000
      const deliveries = simulation.ended ? [] : await scene.tick(seconds, takeTickInputs(this.inputs))
      const milliseconds = performance.now() - from - this.waitedMs
      if (this.trial) await this.trial.afterTick(scene)
      const slices = slicesOf(deliveries, scene.players)
      for (const slice of slices.slice(0, -1)) await services.deliver(slice)
      services.report({
        ...this.errors.take(),
        lines: this.console.take(),
        refusals: this.refusals.splice(0),
        deliveries: slices.at(-1)!,
        ending: this.ending,
        hasMainFailed: this.hasMainFailed,
        verdict: this.trial?.judge.verdict,
        milliseconds
      })
      if (simulation.ended) return
      if (simulation.ticks === STARTING_TICKS) services.onSettled()
      quietTicks = this.isStopping && !scene.isStoring ? quietTicks + 1 : 0
      await services.nextTick()
    }
  }

  /** The scene's files, which the main thread reads one at a time, however many the scene asks for at once. */
  private filesOnMainThread(paths: string[]): SceneFiles {
    const keys = new Set(paths.map(fileKeyOf))
    const inTurn = pLimit(1)
    let freeAt = 0
    const read = async (path: string): Promise<Uint8Array | undefined> => {
      if (freeAt > performance.now() + 1) await setTimeout(freeAt - performance.now())
      const bytes = await this.services.readFile(path)
      freeAt = performance.now() + (bytes?.length ?? 0) / READ_BYTES_PER_MS
      return bytes
    }
    return { list: () => paths, read: async (path) => (keys.has(fileKeyOf(path)) ? inTurn(read, path) : undefined) }
  }
}
