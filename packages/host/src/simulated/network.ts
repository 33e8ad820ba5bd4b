/**
 * Several clients of one scene in one process, on one virtual clock, over a network whose faults follow a seed.
 *
 * This class keeps the clock, and decides who is online and how late a packet is. `SimulatedRoom` carries the packets
 * from peer to peer, and the server package's `SimulatedServer` carries them to a server and back.
 */
import type { Identity } from '@diorama/world'
import { type CommsChannel, LOCAL_REALM, type Realm } from '../system/context.js'
import { guestIdentity, type Simulation, TICK_SECONDS } from '../runtime/simulation.js'

/** How slow and how unreliable a simulated room's network is. */
export interface NetworkConditions {
  /** How long a packet takes: that long, or anything between two bounds. Each sender's packets stay in order. */
  delayMs?: number | [least: number, most: number]
  /** How often each client loses its connection, on average. */
  dropOutsPerMinute?: number
  /** How long that lasts; 2 by default. */
  dropOutSeconds?: number
}

/** What a client is started with. */
export interface ClientSetup {
  user: Identity
  comms: CommsChannel
  realm?: Realm
  /** The client's number from 0, in the order of joining. */
  index: number
}

export interface SimulatedClient {
  readonly simulation: Simulation
  /** When the connection returns; nothing while it is up. */
  offlineUntil: number | undefined
  /** Whether its explorer has taken it out of the room, for as long as its player is outside the parcels. */
  isAway?: boolean
  /** Until this time, in seconds, what the client sends and is sent is held up. */
  heldUntil: number
}

/** Mulberry32. */
export function seededRandom(seed: number): () => number {
  return () => {
    seed = (seed + 0x6d2b79f5) | 0
    let bits = Math.imul(seed ^ (seed >>> 15), seed | 1)
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61)
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32
  }
}

export const identityOf = ({ simulation }: SimulatedClient): Identity => simulation.world.players.local.identity
export const isOnline = (client: SimulatedClient): boolean => client.offlineUntil === undefined && !client.isAway

export abstract class SimulatedNetwork<Client extends SimulatedClient = SimulatedClient> {
  seconds = 0
  packetsSent = 0
  bytesSent = 0
  protected clients: Client[] = []
  protected readonly random: () => number
  private joined = 0
  private conditions: NetworkConditions = {}

  constructor(
    seed: number,
    conditions: NetworkConditions = {},
    protected readonly realm: Realm = LOCAL_REALM
  ) {
    this.random = seededRandom(seed)
    this.setConditions(conditions)
  }

  protected get unconnectedRealm(): Realm {
    return { ...this.realm, isConnectedSceneRoom: false }
  }

  get simulations(): Simulation[] {
    return this.clients.map(({ simulation }) => simulation)
  }

  setConditions(conditions: NetworkConditions): void {
    for (const [name, value] of Object.entries(conditions)) {
      if (!['delayMs', 'dropOutsPerMinute', 'dropOutSeconds'].includes(name))
        throw new Error(`The network has no "${name}". Give delayMs, dropOutsPerMinute or dropOutSeconds.`)
      if (![value ?? 0].flat().every((each) => each >= 0 && each < Infinity))
        throw new Error(`The network's ${name} is ${value}. Give a number from 0 up.`)
    }
    this.conditions = conditions
  }

  async join(start: (setup: ClientSetup) => Promise<Simulation>): Promise<Simulation> {
    const index = this.joined++
    const client = await this.startClient((setup) => start({ ...setup, user: guestIdentity(index + 1), index }))
    const { userId } = identityOf(client)
    if (this.clients.some((other) => identityOf(other).userId === userId)) {
      client.simulation.dispose()
      throw new Error(`${userId} is in the room already. Give each client an address of its own.`)
    }
    this.clients.push(client)
    this.connect(client)
    return client.simulation
  }

  leave(simulation: Simulation): void {
    this.clients = this.clients.filter((client) => client.simulation !== simulation)
    simulation.dispose()
  }

  /** What was on its way to or from the client is lost. */
  disconnect(simulation: Simulation, seconds = Infinity): void {
    const client = this.clientOf(simulation)
    client.offlineUntil = this.seconds + seconds
    this.cut(client)
  }

  reconnect(simulation: Simulation): void {
    const client = this.clientOf(simulation)
    if (client.offlineUntil === undefined) return
    client.offlineUntil = undefined
    if (isOnline(client)) this.connect(client)
  }

  /** Neither side is told, and nothing is lost: it all comes afterwards. */
  partition(simulation: Simulation, seconds: number): void {
    this.clientOf(simulation).heldUntil = this.seconds + seconds
  }

  /** One tick of everyone. */
  async tick(): Promise<void> {
    const { dropOutsPerMinute = 0, dropOutSeconds = 2 } = this.conditions
    this.seconds += TICK_SECONDS
    for (const client of this.clients) {
      this.followExplorer(client)
      if (client.offlineUntil! <= this.seconds) this.reconnect(client.simulation)
      else if (isOnline(client) && this.random() < (dropOutsPerMinute / 60) * TICK_SECONDS)
        this.disconnect(client.simulation, dropOutSeconds)
    }
    await this.tickAll()
  }

  dispose(): void {
    for (const simulation of this.simulations) this.leave(simulation)
  }

  protected abstract startClient(
    start: (setup: Pick<ClientSetup, 'comms' | 'realm'>) => Promise<Simulation>
  ): Promise<Client>
  protected abstract connect(client: Client): void
  protected abstract cut(client: Client): void
  protected abstract tickAll(): Promise<void>

  /** When a packet that is sent now arrives, if nothing before it is later. */
  protected dueTime(): number {
    const [least, most = least] = [this.conditions.delayMs ?? 0].flat()
    return this.seconds + (least + (most - least) * this.random()) / 1000
  }

  protected isHeld(client: Client): boolean {
    return client.heldUntil > this.seconds
  }

  protected clientOf(simulation: Simulation): Client {
    const client = this.clients.find((each) => each.simulation === simulation)
    if (!client) throw new Error('That client is not in this room: it has left, or belongs to another.')
    return client
  }

  private followExplorer(client: Client): void {
    const wasOnline = isOnline(client)
    client.isAway = client.simulation.world.isOutOfRoom()
    if (isOnline(client) === wasOnline) return
    if (wasOnline) this.cut(client)
    else this.connect(client)
  }
}
