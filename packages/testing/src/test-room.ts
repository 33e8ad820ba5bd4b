import type { NetworkConditions, Seat, SimulatedRoom } from '@diorama/host'
import type { Identity } from '@diorama/world'
import type { Session } from './session.js'
import { type Duration, TestScene } from './test-scene.js'

/** Starts one client's scene, without ticking it. */
export type StartClient = (seat: Seat, options: ClientOptions) => Promise<Session>

export interface ClientOptions {
  user?: Partial<Identity>
  /** A built bundle for this client, an official one too. */
  bundle?: string
}

/** Several players, each with a scene of their own, joined by a simulated network. Advancing one advances all. */
export class TestRoom {
  readonly #room: SimulatedRoom
  readonly #start: StartClient
  readonly #sessions = new Map<TestScene, Session>()

  constructor(room: SimulatedRoom, start: StartClient) {
    this.#room = room
    this.#start = start
  }

  /** In the order of joining. */
  get clients(): TestScene[] {
    return [...this.#sessions.keys()]
  }

  /** All that clients have sent so far. A broadcast counts once. */
  get traffic(): { packets: number; bytes: number } {
    return { packets: this.#room.packetsSent, bytes: this.#room.bytesSent }
  }

  /** Resolves when the newcomer's `main` has run, which is before the room's state reaches it. */
  async join(options: ClientOptions = {}): Promise<TestScene> {
    const client = await this.add(options)
    await client.advance({ ticks: 2 })
    return client
  }

  /** @internal */
  async add(options: ClientOptions = {}): Promise<TestScene> {
    let session!: Session
    await this.#room.join(async (seat) => (session = await this.#start(seat, options)).simulation)
    session.clock = { tick: () => this.#room.tick(), sessions: () => [...this.#sessions.values()] }
    const client = new TestScene(session)
    this.#sessions.set(client, session)
    return client
  }

  leave(client: TestScene): void {
    this.#room.leave(this.#simulationOf(client))
    this.#sessions.delete(client)
  }

  /** The client plays on alone, and what it sends is lost. */
  disconnect(client: TestScene): void {
    this.#room.disconnect(this.#simulationOf(client))
  }

  reconnect(client: TestScene): void {
    this.#room.reconnect(this.#simulationOf(client))
  }

  setNetwork(conditions: NetworkConditions): void {
    this.#room.setConditions(conditions)
  }

  advance(duration: Duration): Promise<void> {
    return this.#anyClient().advance(duration)
  }

  advanceUntil(condition: () => unknown, limit?: Duration): Promise<void> {
    return this.#anyClient().advanceUntil(condition, limit)
  }

  dispose(): void {
    for (const client of this.clients) this.leave(client)
  }

  #anyClient(): TestScene {
    if (this.#sessions.size === 0) throw new Error('The room is empty. Let a client join before advancing it.')
    return this.clients[0]
  }

  #simulationOf(client: TestScene): Session['simulation'] {
    const session = this.#sessions.get(client)
    if (!session) throw new Error('That is not a client of this room. Give one of room.clients.')
    return session.simulation
  }
}
