/**
 * Joins a player's world and scene to an authoritative server, or to a relay between peers.
 *
 * The player walks in their own world at once, and each move is reported. The server answers only a move that it
 * refuses, by putting the player back.
 */
import {
  MAX_MESSAGE_BYTES,
  MoveReports,
  PacketKind,
  SERVER_ADDRESS,
  type PlayerPose,
  type WireFrame
} from '@diorama/crdt'
import type { Identity, Player, World } from '@diorama/world'
import type { Simulation } from '../runtime/simulation.js'
import type { CommsChannel, Packet, Realm } from '../system/context.js'
import type { Wire, WireListener } from './connection.js'
import { decodeFrames, encodeFrames, toMessages } from './frame-codec.js'

export class PlayerSession implements WireListener, CommsChannel {
  onPacket: CommsChannel['onPacket']
  isConnected = false
  /** Whether the scene has asked for the server's state, and not had all of it. */
  awaitsState = false
  /** How many times the server has put the player somewhere. */
  placings = 0
  private world!: World
  private slot = 0
  private readonly moves = new MoveReports()
  private readonly avatars = new Map<number, Player>()
  private incoming: (Uint8Array | 'closed')[] = []
  private outgoing: WireFrame[] = []

  /** `realm` is what the scene starts with: not yet connected. */
  constructor(
    private readonly realm: Realm,
    private readonly isRelay = false
  ) {}

  attach(world: World): void {
    this.world = world
  }

  onMessage(message: Uint8Array): void {
    this.incoming.push(message)
  }

  onClose(): void {
    this.incoming.push('closed')
  }

  /** A server takes all binary packets, whoever they name. */
  send(packet: Packet, addresses: string[]): void {
    const frame: WireFrame =
      packet.bus !== 'binary'
        ? { type: 'text', packet }
        : this.isRelay
          ? { type: 'peer', addresses, data: packet.data }
          : { type: 'binary', data: packet.data }
    const size = encodeFrames([frame]).length
    if (size > MAX_MESSAGE_BYTES)
      throw new Error(`A message of ${size} bytes is over the limit of ${MAX_MESSAGE_BYTES}.`)
    if (!this.isConnected) return
    this.outgoing.push(frame)
    if (frame.type === 'binary' && frame.data[0] === PacketKind.StateRequest) this.awaitsState = true
  }

  /** One tick of the player's scene, between taking in what has come and sending what it says. */
  async tick(simulation: Simulation, wire: Wire, seconds?: number): Promise<void> {
    this.receive()
    if (simulation.ended) return
    await simulation.tick(seconds)
    this.flush(wire)
  }

  private receive(): void {
    for (const message of this.incoming.splice(0)) {
      if (message === 'closed') this.disconnect()
      else for (const frame of decodeFrames(message) ?? []) this.apply(frame)
    }
  }

  private flush(wire: Wire): void {
    const { outgoing } = this
    const player = this.world.players.local
    const move = { position: player.position, yaw: player.view.yaw, isByScene: player.wasMovedByScene }
    this.outgoing = []
    outgoing.unshift(...this.moves.report(move, this.isConnected))
    if (!this.isConnected) return
    player.wasMovedByScene &&= player.isGliding
    if (outgoing.length > 0) for (const message of toMessages(outgoing)) wire.send(message)
  }

  private apply(frame: WireFrame): void {
    const { world, avatars } = this
    switch (frame.type) {
      case 'binary':
        if (frame.data[0] === PacketKind.State && frame.data.length === 1) this.awaitsState = false
        return this.onPacket?.({ bus: 'binary', data: frame.data }, SERVER_ADDRESS)
      case 'peer':
        return this.onPacket?.({ bus: 'binary', data: frame.data }, frame.addresses[0] ?? '')
      case 'text':
        if (frame.sender !== world.players.local.identity.userId) this.onPacket?.(frame.packet, frame.sender ?? '')
        return
      case 'welcome':
        this.slot = frame.slot
        this.moves.welcomed(
          this.isRelay ? undefined : frame.others.find(({ slot }) => slot === frame.slot)?.position,
          (point) => world.isOutOfRoom(point)
        )
        for (const other of frame.others) this.show(other)
        return this.setConnected(true)
      case 'joined':
        return this.show(frame)
      case 'left':
        return this.hide(frame.slot)
      case 'moved':
        for (const { slot, position, yaw, jumped } of frame.players) avatars.get(slot)?.moveTo(position, yaw, jumped)
        return
      case 'place':
        this.moves.placed(frame.epoch)
        this.placings++
        world.players.local.teleport(frame.position)
        if (frame.reason) world.warn('move-refused', `was put back by the server: ${frame.reason}.`)
        return
      case 'dropped':
        world.warn(
          'rate-limited',
          `sent ${frame.count} packets over the server's rate limit, which dropped them. Send less.`
        )
        this.moves.doubt()
        // To the scene this is a reconnect, after which it takes the server's state.
        if (frame.hadChanges) for (const isConnected of [false, true]) this.setConnected(isConnected)
    }
  }

  private show({ slot, identity, position, yaw }: { slot: number; identity: Identity } & PlayerPose): void {
    if (slot === this.slot || this.avatars.has(slot)) return
    try {
      const avatar = this.world.join(identity, position)
      avatar.moveTo(position, yaw, true)
      this.avatars.set(slot, avatar)
    } catch (error) {
      this.world.warn('malformed-message', `was told of a player who cannot be shown: ${(error as Error).message}`)
    }
  }

  private hide(slot: number): void {
    const avatar = this.avatars.get(slot)
    if (avatar) this.world.players.leave(avatar)
    this.avatars.delete(slot)
  }

  private disconnect(): void {
    for (const slot of this.avatars.keys()) this.hide(slot)
    if (this.isConnected) this.setConnected(false)
  }

  private setConnected(isConnected: boolean): void {
    this.isConnected = isConnected
    this.world.setRealm({ ...this.realm, isConnectedSceneRoom: isConnected })
  }
}
