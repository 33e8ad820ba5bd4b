/** Simulated clients who talk to each other, with no server. */
import type { Player } from '@diorama/world'
import { distance } from '@diorama/world/internal'
import { identityOf, isOnline, type ClientSetup, type SimulatedClient, SimulatedNetwork } from './network.js'
import type { Simulation } from '../runtime/simulation.js'
import { type CommsChannel, type Packet } from '../system/context.js'

interface Client extends SimulatedClient {
  readonly comms: CommsChannel
  /** How the other clients' players appear in this one's world. */
  readonly avatars: Map<Client, Player>
  /** What its scene said while it loaded, which goes out once it is in the room. */
  early: [Packet, string[]][] | undefined
  /** Packets on their way here. */
  incoming: { dueAt: number; from: Client; packet: Packet }[]
}

/** Farther than anyone runs in a tick. */
const TELEPORT_METRES = 2

export class SimulatedRoom extends SimulatedNetwork<Client> {
  protected async startClient(start: (setup: Pick<ClientSetup, 'comms'>) => Promise<Simulation>): Promise<Client> {
    const early: [Packet, string[]][] = []
    const comms: CommsChannel = { send: (packet, to) => void early.push([packet, to]) }
    const simulation = await start({ comms })
    return { simulation, comms, early, avatars: new Map(), incoming: [], offlineUntil: undefined, heldUntil: 0 }
  }

  protected connect(client: Client): void {
    if (!client.early) return client.simulation.world.setRealm(this.realm)
    client.comms.send = (packet, to) => this.send(client, packet, to)
    for (const [packet, to] of client.early) client.comms.send(packet, to)
    client.early = undefined
  }

  protected cut(client: Client): void {
    for (const each of this.clients)
      each.incoming = each.incoming.filter(({ from }) => each !== client && from !== client)
    client.simulation.world.setRealm(this.unconnectedRealm)
  }

  protected async tickAll(): Promise<void> {
    for (const client of this.clients) {
      if (this.isHeld(client)) continue
      this.showOthers(client)
      const isDue = ({ dueAt, from }: Client['incoming'][number]): boolean =>
        dueAt <= this.seconds && !this.isHeld(from)
      const due = client.incoming.filter(isDue)
      client.incoming = client.incoming.filter((each) => !isDue(each))
      for (const { packet, from } of due) client.comms.onPacket?.(packet, identityOf(from).userId)
    }
    for (const { simulation } of this.clients) if (!simulation.ended) await simulation.tick()
  }

  private send(from: Client, packet: Packet, to: string[]): void {
    if (!isOnline(from)) return
    this.packetsSent++
    this.bytesSent += packet.bus === 'text' ? packet.message.length : packet.data.length
    const addresses = to.map((address) => address.toLowerCase())
    for (const client of this.clients) {
      if (client === from || !isOnline(client) || (to.length > 0 && !addresses.includes(identityOf(client).userId)))
        continue
      const previous = client.incoming.findLast((each) => each.from === from)?.dueAt ?? 0
      client.incoming.push({ dueAt: Math.max(previous, this.dueTime()), from, packet })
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
    for (const other of others.filter((each) => !this.isHeld(each))) {
      const { position, view, identity } = other.simulation.world.players.local
      const avatar = client.avatars.get(other) ?? world.join(identity, position)
      client.avatars.set(other, avatar)
      avatar.view = view
      if (distance(avatar.position, position) > TELEPORT_METRES) avatar.teleport(position)
      else void avatar.glideTo(position, 0)
    }
  }
}
