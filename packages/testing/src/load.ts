import {
  initialStateOf,
  readSceneJson,
  storagePathOf,
  folderOptions,
  isAuthoritative,
  readBundle,
  sceneSourceOf
} from '@diorama/build'
import type { IEngine } from '@diorama/ecs'
import { ReadWriteByteBuffer } from '@diorama/ecs/internal'
import {
  DEPLOYED_REALM,
  FIXED_START_MS,
  type InternetPolicy,
  LOCAL_REALM,
  type Realm,
  type NetworkConditions,
  type SceneWiring,
  type SceneProcess,
  type ClientSetup,
  SimulatedRoom,
  Simulation,
  Tracer
} from '@diorama/host'
import { createInternet, decodeSound, loadDraco, startSceneInNode, measureMedia } from '@diorama/host/node'
import type { Limits } from '@diorama/sandbox'
import type { ExpectedPlayers } from '@diorama/server'
import type { ExplorerName } from '@diorama/world'
import { explorerNamed, hasRoomOfParcels } from '@diorama/world/internal'
import { type BuildChoice, type Bundles, bundlesOf, isRelease } from './bundle-cache.js'
import { checkOptions } from './options.js'
import { type SceneOptions, Session } from './session.js'
import { type ClientOptions, NO_SERVER, type StartClient, TestRoom } from './test-room.js'
import { TestScene } from './test-scene.js'
import { type ServerOptions, type StartOptions, TestServer } from './test-server.js'
import { watchers } from './watchers.js'

/** How `loadScene` builds and starts a scene. */
export interface LoadOptions extends SceneOptions, BuildChoice {
  /** A built bundle to run, an official one too, in place of the folder's source. */
  bundle?: string
  /** For `Math.random`. */
  seed?: number
  /** What `Date.now()` starts at. */
  startTime?: Date | number
  /** The sandbox's memory, stack and time limits, in place of the usual ones. */
  limits?: Partial<Limits>
  /** Lets sockets, and requests that no stub answers, go to the real internet under this policy. */
  internet?: Partial<InternetPolicy>
  /** For a scene with `authoritativeMultiplayer`. */
  server?: ServerOptions
  /** Bundles that are built already, in place of the folder's source. @unpublished */
  built?: Bundles
  /** Lets many rooms of one folder read each model once. @unpublished */
  parsedModels?: StartOptions['parsedModels']
}

/** How `loadRoom` starts its clients, their network and any server. */
export interface RoomOptions extends Omit<LoadOptions, 'user'> {
  /** How many start together, 2 by default; or who they are, each by a name or as for `room.join`. */
  players?: number | (string | ClientOptions)[]
  /** Delays and drop-outs, which follow the `seed`. By default packets take no time. */
  network?: NetworkConditions
}

const SCENE_OPTIONS = [
  'explorer',
  'allowErrors',
  'fetch',
  'stubs',
  'user',
  'bounds',
  'sendsTriggerStay',
  'mediaSeconds'
]
const LOAD_OPTIONS = [...SCENE_OPTIONS, 'bundle', 'release', 'optimise', 'seed', 'startTime', 'limits', 'internet']
const SERVER_LIMITS = [
  ...['maxPlayers', 'packetsPerSecond', 'bytesPerSecond', 'maxBufferedBytes'],
  ...['entitiesPerPlayer', 'bytesPerPlayer', 'entities', 'bytes', 'storageBytes']
]

async function ready(session: Session): Promise<TestScene> {
  if (!session.simulation.ended) await session.settle()
  else await session.advance(0)
  return new TestScene(session)
}

/** What a scene of this session is started with, be it a player's or the server's. */
export function startOptions(session: Session, options: LoadOptions): StartOptions {
  const { seed = 1, startTime = FIXED_START_MS, limits, parsedModels } = options
  const internet = options.internet && createInternet(options.internet)
  session.internet = internet?.fetch
  return {
    ...internet,
    ...session.hooks,
    seed,
    limits,
    parsedModels,
    // A bundle that was built earlier, or by other tools, is run as it always was.
    overwritesBuffers: options.bundle === undefined,
    startTimeMs: Number(startTime),
    onLog(line) {
      session.logs.push(line)
      session.tracer?.onLog(line)
    },
    onError(error) {
      session.errors.push(error)
      session.tracer?.onError(error)
    }
  }
}

const realmOf = (options: BuildChoice): Realm => (isRelease(options) ? DEPLOYED_REALM : LOCAL_REALM)

export async function codeOf(
  dir: string,
  options: ClientOptions & BuildChoice & { built?: Bundles },
  side: keyof Bundles = 'players'
): Promise<Bundles['players']> {
  const { bundle, entry, built } = options
  if (built) return built[side]
  if (bundle === undefined || entry !== undefined) return (await bundlesOf(dir, options))[side]
  return { ...readBundle(dir, bundle), initialState: initialStateOf(dir) }
}

async function startSession(dir: string, options: LoadOptions & ClientOptions, setup?: ClientSetup): Promise<Session> {
  const session = new Session(options)
  const built = await codeOf(dir, options)
  const tracer = (session.tracer = watchers.traces && new Tracer(built.initialState, options.explorer))
  const own = { comms: setup?.comms, realm: setup?.realm ?? realmOf(options), initialState: built.initialState, tracer }
  const scene = { ...folderOptions(dir), bundle: built }
  session.adopt(built, await startSceneInNode({ ...scene, ...startOptions(session, options), ...own }))
  session.checkStubs()
  return session
}

async function startServer(
  dir: string,
  options: RoomOptions,
  players: ExpectedPlayers
): Promise<{ server: TestServer; session: Session }> {
  const { server: own = {}, seed = 1, network } = options
  checkOptions(own, ['engine', 'env', 'storage', 'data', 'limits'])
  checkOptions(own.limits ?? {}, SERVER_LIMITS)
  const session = new Session(options, true)
  const built = await codeOf(dir, options, 'server')
  const storagePath = own.data === undefined ? undefined : storagePathOf(dir, readSceneJson(dir), own.data)
  const source = sceneSourceOf(dir, built, built.initialState)
  const shared = { ...startOptions(session, options), seed: seed - 1, network, realm: realmOf(options), players }
  return { session, server: await TestServer.start(session, source, { ...own, storagePath }, shared) }
}

/** Starts everyone's scene, and runs no tick. */
export async function openRoom(dir: string, options: RoomOptions): Promise<TestRoom> {
  const { players: given = 2, seed = 1, startTime = FIXED_START_MS } = options
  const named = Array.isArray(given) ? given : []
  const players = Array.isArray(given) ? given.length : given
  const hasServer = isAuthoritative(dir)
  if (!Number.isInteger(players) || players < (hasServer ? 0 : 1))
    throw new Error(`A room cannot start with ${players} players. Give 1 or more.`)
  if (options.server && !hasServer) throw new Error(NO_SERVER)
  const expected = { moveAsExplorers: false, leaveRoomOutside: false }
  const expect = (name: ExplorerName | undefined): void => {
    const explorer = explorerNamed(name)
    if (!explorer || !hasServer) return
    expected.moveAsExplorers = true
    expected.leaveRoomOutside ||= explorer.leavesRoomOutside && hasRoomOfParcels(readSceneJson(dir))
  }
  expect(options.explorer)
  const authority = hasServer ? await startServer(dir, options, expected) : undefined
  const network = authority?.server.network ?? new SimulatedRoom(seed, options.network, realmOf(options))
  const startClient: StartClient = (setup, own) => {
    checkOptions(own, ['user', 'bundle', 'entry', 'explorer'])
    expect(own.explorer)
    const clock = { seed: seed + setup.index, startTime: Number(startTime) + network.seconds * 1000 + room.jumpedMs }
    return startSession(dir, { ...options, ...own, ...clock, user: { ...setup.user, ...own.user } }, setup)
  }
  const room: TestRoom = new TestRoom(network, startClient, authority)
  for (let i = 0; i < players; i++) {
    const own = named[i]
    await room.add(typeof own === 'string' ? { user: { displayName: own } } : own)
  }
  return room
}

async function startRoom(dir: string, options: RoomOptions): Promise<TestRoom> {
  const room = await openRoom(dir, options)
  await room.settle()
  return room
}

/**
 * Runs a scene in the real sandbox. When this resolves, `main` has run and the scene has had the world's first reply. A
 * scene that asks for a server gets one, as the only client of `loadRoom` would.
 *
 * @example
 * ```ts
 * import { loadScene } from 'diorama-sdk/test'
 *
 * const scene = await loadScene('.', { explorer: 'desktop' })
 * await scene.player.click(scene.find({ name: 'lever' }))
 * await scene.advanceUntil(() => scene.find({ name: 'door' }).position.y > 2)
 * ```
 */
export async function loadScene(dir = '.', options: LoadOptions = {}): Promise<TestScene> {
  checkOptions(options, [...LOAD_OPTIONS, 'server'])
  if (!isAuthoritative(dir) && !options.server) return ready(await startSession(dir, options))
  const room = await startRoom(dir, { ...options, players: [{ user: options.user }] })
  return Object.assign(room.clients[0], { dispose: () => room.dispose() })
}

/**
 * Runs a scene once for each of several players, and for its server if it asks for one, over a simulated network.
 *
 * @example
 * ```ts
 * import { loadRoom } from 'diorama-sdk/test'
 *
 * const room = await loadRoom('.', { explorer: 'desktop', players: ['Ada', 'Bo'], network: { delayMs: [40, 120] } })
 * const [ada, bo] = room.clients
 * await ada.player.click(ada.find({ name: 'lever' }))
 * await room.advanceUntil(() => bo.find({ name: 'door' }).position.y > 2)
 * ```
 */
export async function loadRoom(dir = '.', options: RoomOptions = {}): Promise<TestRoom> {
  checkOptions(options, [...LOAD_OPTIONS.filter((name) => name !== 'user'), 'players', 'network', 'server'])
  return startRoom(dir, options)
}

/** How `attachEngine` sets up its world. */
export interface AttachOptions extends SceneOptions {
  /** A scene's folder, for its parcels, spawn point and models. */
  dir?: string
}

/** The `~system` functions of the engine that was attached last, and the calls that wait for a first one. */
export const attached: { modules?: SceneWiring['modules']; waiting: (() => void)[] } = { waiting: [] }
const processes = new WeakMap<IEngine, SceneProcess>()

/**
 * Runs an engine of this process against the world, with no bundle and no sandbox: for testing one system. Its console,
 * clock and `fetch` are the test's own. Attaching an engine again ends its earlier scene, but keeps its entities.
 */
export async function attachEngine(engine: IEngine, options: AttachOptions = {}): Promise<TestScene> {
  if (typeof engine?.onError !== 'function')
    throw new Error('attachEngine needs an engine: Engine(), or engine, from @dcl/sdk/ecs.')
  checkOptions(options, [...SCENE_OPTIONS, 'dir'])
  processes.get(engine)?.dispose()
  const session = new Session(options)
  const state = new ReadWriteByteBuffer()
  for (const component of engine.componentsIter()) component.dumpCrdtStateToBuffer(state)

  const start = async ({ renderer, modules, catalog }: SceneWiring): Promise<SceneProcess> => {
    attached.modules = modules
    for (const proceed of attached.waiting.splice(0)) proceed()
    const restoreErrors = engine.onError((error, context) => {
      const frames = ((error as Error | undefined)?.stack ?? '')
        .split('\n')
        .flatMap((line) => /^\s+at (.*)/.exec(line)?.[1] ?? [])
      session.errors.push({
        context,
        message: (error as Error | undefined)?.message ?? String(error),
        frames: frames.slice(0, 3),
        fatal: false
      })
    })
    const process = {
      ended: false,
      tick(dt: number) {
        for (const { componentId, componentName, schema } of engine.componentsIter())
          catalog.add({ id: componentId, name: componentName, schema: schema.jsonSchema })
        return engine.update(dt)
      },
      dispose() {
        process.ended = true
        restoreErrors()
      }
    }
    const transport: Parameters<IEngine['addTransport']>[0] = {
      send: async (batch) => (process.ended ? undefined : renderer.send(batch as Uint8Array))
    }
    engine.addTransport(transport)
    renderer.onmessage = transport.onmessage
    processes.set(engine, process)
    return process
  }
  session.simulation = await Simulation.start(
    {
      ...folderOptions(options.dir),
      loadDraco,
      measureMedia,
      decodeSound,
      ...session.hooks,
      initialState: state.toBinary()
    },
    start
  )
  session.checkStubs()
  return ready(session)
}
