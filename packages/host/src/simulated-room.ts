/** Several clients of one scene in one process, on one virtual clock, over a network whose faults follow a seed. */
import type { Identity, Player } from '@diorama/world'
import { distance } from '@diorama/world/internal'
import type { CommsLink, Packet } from './comms.js'
import { guestIdentity, type Simulation, TICK_SECONDS } from './simulation.js'
import { LOCAL_REALM } from './system-modules.js'

export interface NetworkConditions {
  /** How long a packet takes: that long, or anything between two bounds. Each sender's packets stay in order. */
  delayMs?: number | [least: number, most: number]
  /** How often each client loses its connection, on average. */
  dropOutsPerMinute?: number
  /** How long that lasts; 2 by default. */
  dropOutSeconds?: number
}

/** What a client is started with. */
export interface Seat {
  user: Identity
  comms: CommsLink
  /** From 0, in the order of joining. */
  index: number
}

interface Client {
  readonly simulation: Simulation
  readonly comms: CommsLink
  /** How the other clients' players appear in this one's world. */
  readonly avatars: Map<Client, Player>
  /** Packets on their way here. */
  incoming: { dueAt: number; from: Client; packet: Packet }[]
  /** When the connection returns; nothing while it is up. */
  offlineUntil: number | undefined
}

/** Farther than anyone runs in a tick. */
const TELEPORT_METRES = 2

/** Mulberry32. */
function seededRandom(seed: number): () => number {
  return () => {
    seed = (seed + 0x6d2b79f5) | 0
    let bits = Math.imul(seed ^ (seed >>> 15), seed | 1)
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61)
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32
  }
}

const identityOf = ({ simulation }: Client): Identity => simulation.world.players.local.identity
const isOnline = (client: Client): boolean => client.offlineUntil === undefined

export class SimulatedRoom {
  seconds = 0
  packetsSent = 0
  bytesSent = 0
  private clients: Client[] = []
  private joined = 0
  private conditions: NetworkConditions = {}
  private readonly random: () => number

  constructor(seed: number, conditions: NetworkConditions = {}) {
    this.random = seededRandom(seed)
    this.setConditions(conditions)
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

  async join(start: (seat: Seat) => Promise<Simulation>): Promise<Simulation> {
    const index = this.joined++
    // What a scene says while it loads goes out once it is in the room.
    const early: [Packet, string[]][] = []
    const comms: CommsLink = { send: (packet, to) => void early.push([packet, to]) }
    const simulation = await start({ user: guestIdentity(index + 1), comms, index })
    const client: Client = { simulation, comms, avatars: new Map(), incoming: [], offlineUntil: undefined }
    const { userId } = identityOf(client)
    if (this.clients.some((other) => identityOf(other).userId === userId)) {
      simulation.dispose()
      throw new Error(`${userId} is in the room already. Give each client an address of its own.`)
    }
    this.clients.push(client)
    comms.send = (packet, to) => this.send(client, packet, to)
    for (const [packet, to] of early) comms.send(packet, to)
    return simulation
  }

  leave(simulation: Simulation): void {
    this.clients = this.clients.filter((client) => client.simulation !== simulation)
    simulation.dispose()
  }

  /** What was on its way to or from the client is lost. */
  disconnect(simulation: Simulation, seconds = Infinity): void {
    const client = this.clientOf(simulation)
    client.offlineUntil = this.seconds + seconds
    for (const each of this.clients)
      each.incoming = each.incoming.filter(({ from }) => each !== client && from !== client)
    simulation.world.setRealm({ ...LOCAL_REALM, isConnectedSceneRoom: false })
  }

  reconnect(simulation: Simulation): void {
    this.clientOf(simulation).offlineUntil = undefined
    simulation.world.setRealm(LOCAL_REALM)
  }

  /** One tick of every client. */
  async tick(): Promise<void> {
    const { dropOutsPerMinute = 0, dropOutSeconds = 2 } = this.conditions
    this.seconds += TICK_SECONDS
    for (const client of this.clients) {
      if (client.offlineUntil! <= this.seconds) this.reconnect(client.simulation)
      else if (isOnline(client) && this.random() < (dropOutsPerMinute / 60) * TICK_SECONDS)
        this.disconnect(client.simulation, dropOutSeconds)
    }
    for (const client of this.clients) {
      this.showOthers(client)
      const due = client.incoming.filter(({ dueAt }) => dueAt <= this.seconds)
      client.incoming = client.incoming.filter(({ dueAt }) => dueAt > this.seconds)
      for (const { packet, from } of due) client.comms.onPacket?.(packet, identityOf(from).userId)
    }
    for (const { simulation } of this.clients) if (!simulation.ended) await simulation.tick()
  }

  private clientOf(simulation: Simulation): Client {
    const client = this.clients.find((each) => each.simulation === simulation)
    if (!client) throw new Error('That client is not in this room: it has left, or belongs to another.')
    return client
  }

  private send(from: Client, packet: Packet, to: string[]): void {
    if (!isOnline(from)) return
    this.packetsSent++
    this.bytesSent += packet.bus === 'text' ? packet.message.length : packet.data.length
    const [least, most = least] = [this.conditions.delayMs ?? 0].flat()
    const addresses = to.map((address) => address.toLowerCase())
    for (const client of this.clients) {
      if (client === from || !isOnline(client) || (to.length > 0 && !addresses.includes(identityOf(client).userId)))
        continue
      const previous = client.incoming.findLast((each) => each.from === from)?.dueAt ?? 0
      const dueAt = Math.max(previous, this.seconds + (least + (most - least) * this.random()) / 1000)
      client.incoming.push({ dueAt, from, packet })
    }
  }

  /** Avatars travel with no delay. */
  private showOthers(client: Client): void {
    const { world } = client.simulation
    const others = isOnline(client) ? this.clients.filter((other) => other !== client && isOnline(other)) : []
    for (const [other, avatar] of client.avatars) {
      if (others.includes(other)) continue
      world.players.leave(avatar)
      client.avatars.delete(other)
    }
    for (const other of others) {
      const { position, view, identity } = other.simulation.world.players.local
      const avatar = client.avatars.get(other) ?? world.join(identity, position)
      client.avatars.set(other, avatar)
      avatar.view = view
      if (distance(avatar.position, position) > TELEPORT_METRES) avatar.teleport(position)
      else void avatar.glideTo(position, 0)
    }
  }
}
