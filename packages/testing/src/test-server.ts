import type { Simulation } from '@diorama/host'
import {
  AuthoritativeScene,
  type ConnectionLimits,
  type CreationLimits,
  type Refusal,
  type SceneSource,
  SimulatedServer
} from '@diorama/server'
import {
  createStorageService,
  MemoryStore,
  SqliteStore,
  type StorageService,
  type Store
} from '@diorama/server/storage'
import type { EngineName } from '@diorama/sandbox/node'
import type { Vector } from '@diorama/world'
import type { Session } from './session.js'
import type { TestEntity } from './test-entity.js'
import type { LocalPlayer } from './test-player.js'
import { TestScene } from './test-scene.js'

/** Sets up the authoritative server of a scene under test. */
export interface ServerOptions {
  /** QuickJS by default. */
  engine?: EngineName
  /** Stored variables, which win over those of `.env`. */
  env?: Record<string, string>
  /** What the storage starts with. Players are by address. */
  storage?: { world?: Record<string, unknown>; players?: Record<string, Record<string, unknown>> }
  /** A folder for the storage, as with `--data`. Without it the storage is in memory, and lasts as long as the room. */
  data?: string
  /** Replaces the server's limits on connections, on what players make, and on the size of its storage. */
  limits?: Partial<ConnectionLimits & CreationLimits & { storageBytes: number }>
}

export type StartOptions = Omit<Parameters<typeof AuthoritativeScene.start>[1], 'storage' | 'onRefusal'>

const SETTLED_TICKS = 3
const MAX_ADMISSION_TICKS = 900

/** A scene's authoritative server under test. It has the scene as the server's own world does. */
export class TestServer extends TestScene {
  readonly #session: Session
  readonly #network: SimulatedServer
  readonly #store: Store
  readonly #storage: StorageService
  readonly #refusals: Refusal[]

  private constructor(session: Session, network: SimulatedServer, store: Store, refusals: Refusal[]) {
    super(session)
    this.#session = session
    this.#network = network
    this.#store = store
    this.#storage = network.storage
    this.#refusals = refusals
  }

  /** @internal */
  static async start(
    session: Session,
    source: SceneSource,
    { engine, env, storage: initial, limits, storagePath }: ServerOptions & { storagePath?: string },
    { network: conditions, ...options }: StartOptions & { network?: Parameters<SimulatedServer['setConditions']>[0] }
  ): Promise<TestServer> {
    const quota = { quotaBytes: limits?.storageBytes }
    const store = storagePath === undefined ? new MemoryStore(quota) : new SqliteStore(storagePath, quota)
    const storage = createStorageService(store)
    await ask(storage, 'POST', '/import?overwrite', { ...initial, env })
    const refusals: Refusal[] = []
    const onRefusal = (refusal: Refusal): void => void refusals.push(refusal)
    const network = await SimulatedServer.start({
      seed: options.seed,
      network: conditions,
      realm: options.realm,
      limits,
      onRefusal,
      storage,
      async start({ isRestart, seconds, storage: moderated }) {
        const startTimeMs = options.startTimeMs + seconds * 1000 + session.clock.jumpedMs
        const own = { engine, storage: moderated, onRefusal, isRestart, startTimeMs, creationLimits: limits }
        const scene = await AuthoritativeScene.start(source, { ...options, ...own })
        session.adopt(source.bundle, scene)
        return scene
      }
    })
    return new TestServer(session, network, store, refusals)
  }

  /** @internal */
  get network(): SimulatedServer {
    return this.#network
  }

  /** @internal */
  get simulation(): Simulation {
    return this.#session.simulation
  }

  /** Throws, since a server has no player of its own. Use a client's, or `avatarOf`. */
  override get player(): LocalPlayer {
    throw new Error('A server has no player of its own. Use that of one of room.clients, or server.avatarOf(client).')
  }

  /** What it has not accepted from players: changes, moves, and packets over the rate limit. */
  get refusals(): readonly Refusal[] {
    return this.#refusals
  }

  /** A client's player, as the server has them. */
  avatarOf({ player: { address } }: TestScene): TestEntity {
    const avatar = this.world.players.all.find(({ identity }) => identity.userId === address)
    if (!avatar) throw new Error(`${address} is not connected to the server. Advance the room until they are.`)
    return this.entity(avatar.entity)
  }

  /** Moves a client's player as `teleportPlayer` does, and resolves when they are there. */
  async teleport(client: TestScene, position: Vector): Promise<void> {
    this.avatarOf(client)
    const before = this.#network.placingsOf(client.player.simulation)
    this.#network.scene.teleport(client.player.address, position)
    await this.advanceUntil(() => this.#network.placingsOf(client.player.simulation) > before)
    await this.#session.settle()
  }

  /** A stored value of the scene's, or of a player's; null if there is none. */
  async stored<T = unknown>(key: string, { player }: { player?: string } = {}): Promise<T | null> {
    const owner = player === undefined ? '' : `/players/${encodeURIComponent(player)}`
    return ((await ask(this.#storage, 'GET', `${owner}/values/${encodeURIComponent(key)}`))?.value as T) ?? null
  }

  /** Kicks a client as an operator does, and resolves when it has been told. `room.join` can bring its address back. */
  async kick(client: TestScene, reason?: string): Promise<void> {
    this.avatarOf(client)
    await ask(this.#storage, 'POST', `/kick/${encodeURIComponent(client.player.address)}`, { reason })
    await this.admitAll()
  }

  /** Bans an address as an operator does, and resolves when any client with it has been told. */
  async ban(address: string, reason?: string): Promise<void> {
    await ask(this.#storage, 'PUT', `/bans/${encodeURIComponent(address)}`, { reason })
    await this.admitAll()
  }

  /** Lifts the ban of an address, if it has one. */
  async unban(address: string): Promise<void> {
    await ask(this.#storage, 'DELETE', `/bans/${encodeURIComponent(address)}`)
  }

  /** What a client was told when it was kicked or banned, such as `you were kicked: spam`; null if it was not. */
  removalReasonOf(client: TestScene): string | null {
    return this.#network.removalReasonOf(client.player.simulation) ?? null
  }

  /** As after a crash: only the storage is kept. Resolves when the clients that are online have the new state. */
  async restart(): Promise<void> {
    await this.#network.restart()
    await this.#session.advance(1)
    await this.admitAll()
  }

  /** @internal */
  async admitAll(): Promise<void> {
    // A scene asks for the state in the tick after it hears that it is connected.
    for (let ticks = 0, settled = 0; settled < SETTLED_TICKS && ticks < MAX_ADMISSION_TICKS; ticks++) {
      if (this.simulation.ended) return
      await this.#session.advance(1)
      settled = this.#network.isSettled() ? settled + 1 : 0
    }
  }

  override dispose(): void {
    this.#network.dispose()
    void this.#store.close()
  }
}

async function ask(
  storage: StorageService,
  method: string,
  path: string,
  value?: object
): Promise<{ value?: unknown } | undefined> {
  const { status, body } = await storage({ method, path, body: JSON.stringify(value), isAdmin: true })
  if (status >= 400 && status !== 404) throw new Error(JSON.parse(body).error)
  return status === 200 ? JSON.parse(body) : undefined
}
