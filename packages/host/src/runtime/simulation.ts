import { createMemoryTransports, type Transport } from '@diorama/crdt'
import { fileKeyOf } from '@diorama/ecs/internal'
import { HostLimitError } from '@diorama/sandbox'
import { type Identity, World, type WorldOptions, type ModelFiles } from '@diorama/world'
import { Catalog } from './catalog.js'
import { LOCAL_REALM, type SystemContext, type SystemFunction, type SystemModules } from '../system/context.js'
import { createSystemModules } from '../system/modules.js'

export const TICK_SECONDS = 1 / 30
/** What the clock starts at in a test, and in a run that must be repeatable. */
export const FIXED_START_MS = Date.UTC(2026, 0, 1, 12)

/** A call that a scene made to a `~system` function or to `fetch`. */
export interface HostCall {
  /** The function's name, such as `movePlayerTo`. */
  name: string
  /** What the scene passed to it. */
  request: unknown
  /** The tick in which it was made, from 1; 0 is the scene's start. */
  tick: number
}

export interface SimulationOptions
  extends
    Omit<SystemContext, 'world'>,
    Pick<
      WorldOptions,
      | 'explorer'
      | 'isPublished'
      | 'layout'
      | 'bounds'
      | 'sendsTriggerStay'
      | 'onDiagnostic'
      | 'observer'
      | 'mediaSeconds'
      | 'arrival'
    > {
  user?: Identity
  /** The scene's `main.crdt`. */
  initialState?: Uint8Array
  loadDraco?: () => Promise<unknown>
  /** Without it, the world plays no sound or video. @unpublished */
  measureMedia?: ModelFiles['measureMedia']
  /** @unpublished */
  decodeSound?: ModelFiles['decodeSound']
  /** @unpublished */
  parsedModels?: ModelFiles['parsedModels']
  /** Is shown each batch of the scene's, and then the world after the step that took it in. @unpublished */
  tracer?: { onBatch(batch: Uint8Array): void; onStep(world: World): void }
  /** Sees each host call, except those that every tick makes. What it returns is the answer. */
  onCall?: (call: HostCall, answer: () => unknown) => unknown
  /** Ticks after the first do not wait for models to load. */
  isRealTime?: boolean
  /** The most that the components in the world may take. @unpublished */
  maxWorldBytes?: number
  /** The simulation awaits this after each tick, which lets real requests keep up with the virtual clock. */
  keepPace?: () => Promise<void>
  /** The simulation calls this when it is disposed. */
  close?: () => void
}

/** Whatever runs a scene's code: a sandbox, or an engine in this process. */
export interface SceneProcess {
  readonly ended: boolean
  tick(dt: number): Promise<void>
  /** Ends the scene, and reports that it has made the host hold too much. @unpublished */
  exceed?(error: HostLimitError): void
  dispose(): void
}

/** What a scene process is given. */
export interface SceneWiring {
  renderer: Transport
  modules: SystemModules
  catalog: Catalog
}

/** A scene calls these in every tick, so they are not shown to `onCall`. */
const EVERY_TICK = ['sendBatch', 'sendBinary', 'consumeMessages', 'socketEvents', 'socketBacklog']

/** A world needs a limit of its own, since it lives outside the scene's memory limit. */
const MAX_WORLD_BYTES = 256 * 1024 * 1024

const worldIsFull = (maxBytes: number): HostLimitError =>
  new HostLimitError(
    `the scene's components take more than the world's limit of ${maxBytes / 1024 / 1024} MB. Remove entities that are no longer needed.`
  )

function modelFilesOf({ files, loadDraco, measureMedia, decodeSound, parsedModels }: SimulationOptions): ModelFiles {
  let byKey: Map<string, string> | undefined
  const listedPathOf = (path: string): string | undefined =>
    (byKey ??= new Map(files?.list().map((listed) => [fileKeyOf(listed), listed]))).get(fileKeyOf(path))
  return {
    readFile: async (path) => files?.read(path),
    hasFile: (path) => listedPathOf(path) !== undefined,
    listedPathOf: files && listedPathOf,
    whyLeftOut: files?.whyLeftOut,
    loadDraco,
    measureMedia,
    decodeSound,
    parsedModels
  }
}

/** A test address that is the same on every run. */
export const guestIdentity = (number: number, displayName = `Player ${number}`): Identity => ({
  userId: `0x${number.toString(16).padStart(40, '0')}`,
  displayName,
  isGuest: true
})

/**
 * A scene joined to a world, on a virtual clock.
 *
 * The world steps when the scene's batch arrives, and its reply reaches the scene's next tick (ADR-148). Models load
 * between ticks, and before the first reply, so how long they take changes nothing.
 */
export class Simulation {
  readonly catalog = new Catalog()
  /** How many ticks have begun. */
  ticks = 0
  bytesFromScene = 0
  /** The names of the host functions that a test can record and stub. */
  functionNames: string[] = []
  private scene!: SceneProcess
  /** The time that the world has yet to be stepped by, in this tick. */
  private owedSeconds: number | undefined

  private constructor(
    readonly world: World,
    private readonly transport: Transport,
    private readonly options: SimulationOptions
  ) {}

  static async start(
    options: SimulationOptions,
    startScene: (wiring: SceneWiring) => Promise<SceneProcess>
  ): Promise<Simulation> {
    const { user = guestIdentity(1), initialState, maxWorldBytes = MAX_WORLD_BYTES } = options
    const world = await World.create({
      ...options,
      user,
      realm: options.realm ?? LOCAL_REALM,
      files: modelFilesOf(options)
    })
    const [sceneEnd, worldEnd] = createMemoryTransports()
    const simulation = new Simulation(world, worldEnd, options)
    if (initialState) await worldEnd.send(initialState)
    await worldEnd.send(world.takeMessages())
    worldEnd.onmessage = (batch) => {
      simulation.bytesFromScene += batch.length
      options.tracer?.onBatch(batch)
      world.receive(batch, maxWorldBytes)
      if (world.state.heldBytes > maxWorldBytes) throw worldIsFull(maxWorldBytes)
      return simulation.reply()
    }
    const modules = simulation.observed(createSystemModules({ ...options, world }))
    simulation.functionNames = Object.values(modules)
      .flatMap(Object.keys)
      .filter((name) => !EVERY_TICK.includes(name))
    simulation.scene = await startScene({ renderer: sceneEnd, modules, catalog: simulation.catalog })
    return simulation
  }

  get ended(): boolean {
    return this.scene.ended
  }

  /** The first tick takes no time. */
  async tick(seconds = TICK_SECONDS): Promise<void> {
    const dt = (this.owedSeconds = this.ticks++ === 0 ? 0 : seconds)
    await this.scene.tick(dt)
    // Time passes for the world even if the scene sent nothing.
    await this.reply()
    const { maxWorldBytes = MAX_WORLD_BYTES } = this.options
    if (this.world.state.heldBytes > maxWorldBytes) this.scene.exceed?.(worldIsFull(maxWorldBytes))
    if (!this.options.isRealTime) await this.world.modelsLoaded()
    await this.options.keepPace?.()
  }

  dispose(): void {
    this.scene.dispose()
    this.options.close?.()
  }

  private async reply(): Promise<void> {
    const dt = this.owedSeconds
    if (dt === undefined) return
    this.owedSeconds = undefined
    if (this.ticks === 1) await this.world.modelsLoaded()
    const reply = this.world.step(dt)
    this.options.tracer?.onStep(this.world)
    await this.transport.send(reply)
  }

  private observed(modules: SystemModules): SystemModules {
    const { onCall } = this.options
    if (!onCall) return modules
    const observe = ([name, answer]: [string, SystemFunction]): [string, SystemFunction] =>
      EVERY_TICK.includes(name)
        ? [name, answer]
        : [name, (request) => onCall({ name, request, tick: this.ticks }, () => answer(request))]
    return Object.fromEntries(
      Object.entries(modules).map(([module, members]) => [
        module,
        Object.fromEntries(Object.entries(members).map(observe))
      ])
    )
  }
}
