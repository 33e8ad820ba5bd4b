import { type NetworkConditions, type ClientSetup, type SimulatedNetwork, TICK_SECONDS } from '@diorama/host'
import type { ExplorerName, Identity } from '@diorama/world'
import type { ClockJump } from './clock-jump.js'
import { differencesOf } from './differences.js'
import { peerDifferences } from './peer-differences.js'
import { isRefusedStep, type Session } from './session.js'
import { type Duration, TestScene, toTicks } from './test-scene.js'
import type { TestServer } from './test-server.js'

export const NO_SERVER = 'This scene has no server. Add "authoritativeMultiplayer": true to its scene.json.'

/** Starts one client's scene, without ticking it. */
export type StartClient = (setup: ClientSetup, options: ClientOptions) => Promise<Session>

/** What sets one client of a room apart from the others. */
export interface ClientOptions {
  /** Who its player is. By default they are the guest "Player N", with an address that is the same on every run. */
  user?: Partial<Identity>
  /** This client's, in place of the room's. */
  explorer?: ExplorerName
  /** A built bundle for this client, an official one too. */
  bundle?: string
  /** A source file that this client is built from in place of `src/index.ts`, such as a cheater's. */
  entry?: string
}

/** Several players, each with a scene of their own, joined by a simulated network. Advancing one advances all. */
export class TestRoom {
  readonly #room: SimulatedNetwork
  readonly #start: StartClient
  readonly #sessions = new Map<TestScene, Session>()
  readonly #server: TestServer | undefined
  readonly #clock: Session['clock']

  constructor(room: SimulatedNetwork, start: StartClient, authority?: { server: TestServer; session: Session }) {
    this.#room = room
    this.#start = start
    this.#server = authority?.server
    const sessions = (): Session[] => [...(authority ? [authority.session] : []), ...this.#sessions.values()]
    this.#clock = { tick: () => room.tick(), sessions, jumpedMs: 0 }
    if (authority) authority.session.clock = this.#clock
  }

  /** The scene as its authoritative server has it. It fails for a scene with none. */
  get server(): TestServer {
    if (!this.#server) throw new Error(NO_SERVER)
    return this.#server
  }

  /** In the order of joining. */
  get clients(): TestScene[] {
    return [...this.#sessions.keys()]
  }

  /** All that has been sent so far. A peer's broadcast counts once, and a server's once for each client. */
  get traffic(): { packets: number; bytes: number } {
    return { packets: this.#room.packetsSent, bytes: this.#room.bytesSent }
  }

  /** Resolves when the newcomer's `main` has run. With a server it then has the state; among peers, not yet. */
  async join(options: ClientOptions = {}): Promise<TestScene> {
    const client = await this.add(options)
    await this.settle()
    return client
  }

  /** @unpublished */
  get jumpedMs(): number {
    return this.#clock.jumpedMs
  }

  /** @internal */
  async settle(): Promise<void> {
    await this.advance({ ticks: 2 })
    await this.#server?.admitAll()
  }

  /** @internal */
  async add(options: ClientOptions = {}): Promise<TestScene> {
    let session!: Session
    await this.#room.join(async (setup) => (session = await this.#start(setup, options)).simulation)
    session.clock = this.#clock
    const client = new TestScene(session)
    this.#sessions.set(client, session)
    return client
  }

  /** The client quits: the others see its player go, and its scene ends. */
  leave(client: TestScene): void {
    this.#room.leave(this.#simulationOf(client))
    this.#sessions.delete(client)
  }

  /** The client plays on alone, and what it sends is lost. */
  disconnect(client: TestScene): void {
    this.#room.disconnect(this.#simulationOf(client))
  }

  /** Ends a `disconnect`. The client catches up over the next ticks. */
  reconnect(client: TestScene): void {
    this.#room.reconnect(this.#simulationOf(client))
  }

  /** Holds up all that the client sends and is sent, from now until `duration` has passed. Neither side is told. */
  partition(client: TestScene, duration: Duration): void {
    this.#room.partition(this.#simulationOf(client), toTicks(duration) * TICK_SECONDS)
  }

  /**
   * How the clients' synced entities differ from the server's, in words. Empty when all agree. Peers are compared with
   * the first of them, also in the components that they do not sync.
   */
  differences(): string[] {
    if (!this.#server) return this.clients.slice(1).flatMap((peer) => peerDifferences(this.clients[0], peer))
    return [...this.#sessions].flatMap(([{ player }, { simulation }]) =>
      differencesOf(this.server.simulation, simulation).map((text) => `${player.avatar.identity.displayName} ${text}.`)
    )
  }

  /**
   * Plays steps that the scene may not allow, and resolves to whether it allowed them all. A step that a player could
   * not do, such as a click on a disabled button, ends the attempt with a warning.
   * Uncaught errors and `expect` still fail the test.
   */
  async attempt(steps: () => Promise<unknown>): Promise<boolean> {
    try {
      await steps()
      return true
    } catch (error) {
      if (!isRefusedStep(error)) throw error
      // A renamed button ends an attempt too, and the test would then pass with nothing tried.
      console.warn(
        'An attempt ended early, so its later steps were not played: %s',
        (error as Error).message.split('\n')[0]
      )
      return false
    }
  }

  /** Replaces the delays and drop-outs that the `network` option gave. */
  setNetwork(conditions: NetworkConditions): void {
    this.#room.setConditions(conditions)
  }

  /** Runs the server and every client for that much of the scene's time. */
  advance(duration: Duration): Promise<void> {
    return this.#anyClient().advance(duration)
  }

  /** Advances until `condition` returns something truthy, and fails after `limit`, which is 10 seconds by default. */
  advanceUntil(condition: () => unknown, limit?: Duration): Promise<void> {
    return this.#anyClient().advanceUntil(condition, limit)
  }

  /** Sets `Date.now()` forward on the server and every client, as `scene.jumpClock` does. */
  jumpClock(jump: ClockJump | Date): Promise<void> {
    return this.#anyClient().jumpClock(jump)
  }

  /** Frees every sandbox now, and closes the server's storage. */
  dispose(): void {
    for (const client of this.clients) this.leave(client)
    this.#server?.dispose()
  }

  #anyClient(): TestScene {
    if (this.#sessions.size === 0 && !this.#server)
      throw new Error('The room is empty. Let a client join before advancing it.')
    return this.clients[0] ?? this.#server
  }

  #simulationOf(client: TestScene): Session['simulation'] {
    const session = this.#sessions.get(client)
    if (!session) throw new Error('That is not a client of this room. Give one of room.clients.')
    return session.simulation
  }
}
