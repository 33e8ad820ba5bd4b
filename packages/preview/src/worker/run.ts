/** One run of the scene in a tab, from its start until the next reload. */
import { BANNED, KICKED, OUTDATED } from '@diorama/crdt'
import {
  type Action,
  Connection,
  type Credentials,
  ErrorReporter,
  type Internet,
  type LogLine,
  type PlayInput,
  Playthrough,
  Recorder,
  type SceneError,
  type SceneHost,
  type Simulation,
  startScene
} from '@diorama/host'
import type { Engine } from '@diorama/sandbox'
import type { ExplorerName, Identity, Player } from '@diorama/world'
import type { Build } from '../control.js'
import { excerptOf, sourcesIn } from '../excerpt.js'
import type { DrawFrame, Inspection, Resize } from '../frames.js'
import { filesOf, loadDraco } from './files.js'
import { Costs, inspect } from './inspection.js'
import { Magnifier } from './magnifier.js'
import { View } from './view.js'

export interface RunOptions {
  engine: Engine
  explorer: ExplorerName
  isPublished: boolean
  guest: Identity & Credentials
  internet: Internet
  roomUrl: URL
  /** Where the player was in the run before. */
  arrival: Pick<Player, 'position' | 'view'> | undefined
  /** The room runs another published version. */
  onOutdated(version: string): void
  /** The player has been kicked or banned. */
  onRemoved(reason: string): void
  onLog(line: LogLine): void
  /** `excerpt` has the lines of source around the error, as they were when they were built. */
  onError(error: SceneError, excerpt: string): void
}

/** What a tab's worker drives: a scene's code, or a trace of it. */
export type Running = Pick<
  Run,
  'epoch' | 'simulation' | 'act' | 'connect' | 'disconnect' | 'tick' | 'inspect' | 'dispose'
> & { record(): string | undefined }

export class Run {
  /** Counts the times that the scene has turned the player. */
  epoch = 0
  private costs = new Costs()
  private wasInspected = false
  private readonly magnifier = new Magnifier()
  /** The canvas's pixels for each of the window's. */
  private scale = 1
  private host!: SceneHost
  private play!: Playthrough
  private connection: Connection | undefined
  /** Only a published game has one. In a preview, the author sees the errors on the page. */
  private errors: ErrorReporter | undefined
  private wantsConnection = false
  private pageView: Player['view'] | undefined

  private constructor(
    private readonly view: View,
    private readonly recorder: Recorder,
    private readonly options: RunOptions
  ) {}

  static async start(build: Build, options: RunOptions): Promise<Run> {
    const { sceneJson } = build
    const { userId, displayName, isGuest } = options.guest
    const start = {
      user: { userId, displayName, isGuest },
      seed: crypto.getRandomValues(new Uint32Array(1))[0],
      startTimeMs: Date.now(),
      isAuthoritative: sceneJson.authoritativeMultiplayer === true,
      explorer: options.explorer,
      isPublished: options.isPublished,
      arrival: options.arrival
    }
    const run = new Run(new View(sceneJson), new Recorder(start), options)
    if (options.isPublished) run.errors = ErrorReporter.forScene(sceneJson)
    const files = filesOf(build)
    const bundle = { code: new TextDecoder().decode(await files.read(sceneJson.main)), path: sceneJson.main }
    const state = await files.read('main.crdt')
    const initialState = state?.length ? state : undefined
    const { onLog, onError, engine, internet } = options
    const sourceOf = sourcesIn(bundle)
    const onInput = (tick: number, input: PlayInput): void => run.recorder.add(tick, input)
    const onRequest = (name: string): void => run.recorder.addRequest(name)
    run.play = await Playthrough.start(start, { internet, onInput, onRequest }, async (given) => {
      const { simulation, host } = await startScene({
        ...given,
        engine,
        bundle,
        files,
        initialState,
        loadDraco,
        sceneJson: JSON.stringify(sceneJson),
        layout: sceneJson,
        observer: run.view,
        onLog,
        onError: (error) => onError(error, excerptOf(error.frames[0] ?? '', sourceOf)),
        onEachError: run.errors?.add,
        onDiagnostic: ({ code, message }) => onLog({ level: 'warn', text: `warning[${code}]: ${message}` })
      })
      run.host = host
      return simulation
    })
    return run
  }

  get simulation(): Simulation {
    return this.play.simulation
  }

  act(action: Action | Resize): void {
    if (!('scale' in action)) return this.play.give(action)
    const { scale, ...resize } = action
    this.scale = scale
    this.play.give(resize)
  }

  connect(): void {
    this.wantsConnection = true
    this.followRoom()
  }

  disconnect(): void {
    this.wantsConnection = false
    this.followRoom()
  }

  /**
   * Keeps a connection for as long as one is wanted, and the player's explorer would be in the scene's room. A scene that
   * has ended keeps it until it has said why.
   */
  private followRoom(): void {
    const { play, connection, simulation } = this
    this.errors?.sendTo(connection, simulation.ended || !this.wantsConnection)
    const isOver = simulation.ended && !this.errors?.hasNews
    if (!this.wantsConnection || isOver || simulation.world.isOutOfRoom()) {
      this.connection = undefined
      return connection?.close()
    }
    if (connection) return
    play.wire = this.connection = new Connection(this.options.roomUrl, {
      WebSocket,
      credentials: this.options.guest,
      onMessage: (data) => {
        if (simulation.ended) this.followRoom()
        // A heartbeat is nothing to record.
        else if (data.length > 0) play.give({ type: 'message', data })
      },
      onClose: (reason, isFinal) => {
        play.give({ type: 'closed' })
        if (isFinal && reason.startsWith(OUTDATED)) this.options.onOutdated(reason.slice(OUTDATED.length))
        else if (isFinal && [KICKED, BANNED].some((start) => reason.startsWith(start))) this.options.onRemoved(reason)
        else if (isFinal && this.connection)
          this.options.onLog({ level: 'error', text: `The room closed the connection: ${reason}.` })
      }
    })
  }

  /** `look` is where the page has turned the player since the last tick. */
  async tick(look: Action | undefined, timesSystems: boolean): Promise<DrawFrame> {
    if (this.wasInspected) this.costs = new Costs()
    this.wasInspected = false
    const { simulation, costs } = this
    const { world, bytesFromScene } = simulation
    const from = performance.now()
    this.host.watchSystems(timesSystems ? costs.systems : undefined)
    if (look?.type === 'look') this.pageView = { pitch: look.pitch, yaw: look.yaw, roll: 0 }
    if (look) this.act(look)
    await this.play.tick()
    this.followRoom()
    this.recorder.ticked(simulation.ticks, world)
    costs.addTick(performance.now() - from, simulation.bytesFromScene - bytesFromScene)

    const zoom = simulation.ended ? undefined : this.magnifier.choose(world.screen, this.scale)
    if (zoom) this.act({ type: 'magnify', zoom })
    const { view } = world.players.local
    const wasTurned = view.pitch !== this.pageView?.pitch || view.yaw !== this.pageView.yaw
    this.pageView = view
    return {
      // A UI that is about to be magnified is not shown at its old size first.
      ...this.view.frame(world, simulation.ticks, zoom !== undefined),
      hasEnded: !!simulation.ended,
      view: wasTurned ? { ...view, epoch: ++this.epoch } : undefined
    }
  }

  /** The averages begin anew with the next tick, so those of a single step are that tick's own. */
  inspect(selected: number | undefined): Inspection {
    const { simulation, costs, play, recorder } = this
    this.wasInspected = true
    const about = { tick: simulation.ticks, isConnected: play.isConnected, isRecordingFull: recorder.isFull }
    return { ...about, ...costs.averages, ...inspect(simulation, selected) }
  }

  record(): string {
    return this.recorder.toText(this.simulation.ticks, this.simulation.world)
  }

  dispose(): void {
    this.disconnect()
    this.simulation.dispose()
  }
}
