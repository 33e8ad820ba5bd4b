/** A room's connections and their limits. It stands before the scene, so what it turns away costs the scene nothing. */
import { PacketKind, Closure, type WireFrame } from '@diorama/crdt'
import { decodeFrames, encodeFrames } from '@diorama/host'
import type { Identity } from '@diorama/world'
import { DifferenceWriter } from './difference-writer.js'
import { Meter } from './meter.js'
import type { Delivery, Input, PlayerSocket, Refusal, Seat } from './connections.js'

export interface ConnectionLimits {
  /** How many players a room takes at once. The default, 224, is all that the protocol has room for. */
  maxPlayers: number
  /** The rates at which one player may send. What is over either is dropped. */
  packetsPerSecond: number
  /** How much one player may send, which is 128 KiB by default. What is over it is dropped. */
  bytesPerSecond: number
  /** A player with this much still to be sent to them is disconnected. */
  maxBufferedBytes: number
}

/** The entity numbers that the protocol has for players. */
export const MOST_PLAYERS = 224

const DEFAULT_LIMITS: ConnectionLimits = {
  maxPlayers: MOST_PLAYERS,
  packetsPerSecond: 300,
  bytesPerSecond: 128 * 1024,
  maxBufferedBytes: 4 * 1024 * 1024
}

export interface RosterOptions {
  limits?: Partial<ConnectionLimits>
  nowSeconds(): number
  onInput(input: Input): void
  onRefusal(refusal: Refusal): void
  /** Takes a packet in which a player reports an error, in place of the scene. @unpublished */
  onErrorReport?(address: string, packet: Uint8Array): void
  /** @unpublished */
  onTurnedAway?(address: string, reason: string): void
  onPresence?(event: { address: string; type: 'joined' } | { address: string; type: 'left'; reason: string }): void
}

interface Member {
  readonly connection: number
  readonly address: string
  readonly socket: PlayerSocket
  readonly meter: Meter
  readonly floodMeter: Meter
  isWelcomed: boolean
  sentBytes: number
  /** The messages with parts of the state that the player has yet to read, each with where it ends among all that was sent. */
  readonly unreadState: { end: number; stateBytes: number }[]
  dropped: { count: number; hadChanges: boolean } | undefined
  /** Writes the differences of the messages that this player alone gets. */
  differences?: DifferenceWriter
}

/** At this many times the rate limit, even reading a player costs too much. */
const FLOOD = 10
const FULL = 'the scene is full'
const NOTHING = new Uint8Array()

const isFromPlayer = ({ type }: WireFrame): boolean => ['binary', 'move', 'peer', 'text'].includes(type)

export class Roster {
  bytesReceived = 0
  bytesSent = 0
  private readonly limits: ConnectionLimits
  private readonly members = new Map<number, Member>()
  private readonly byAddress = new Map<string, Member>()
  private readonly differences = DifferenceWriter.forAll()
  private lastConnection = 0

  constructor(private readonly options: RosterOptions) {
    const given = Object.entries(options.limits ?? {}).filter(([, value]) => value !== undefined)
    this.limits = { ...DEFAULT_LIMITS, ...Object.fromEntries(given) }
  }

  get size(): number {
    return this.members.size
  }

  has(address: string): boolean {
    return this.byAddress.has(address)
  }

  /** Seats a player. If the room has no place for them, this closes the socket and returns nothing. */
  admit(socket: PlayerSocket, identity: Identity): Seat | undefined {
    const { maxPlayers, packetsPerSecond, bytesPerSecond } = this.limits
    const address = identity.userId
    const earlier = this.byAddress.get(address)
    if (earlier) this.expel(earlier, Closure.Replaced, 'this address has joined from elsewhere')
    if (this.size >= Math.min(maxPlayers, MOST_PLAYERS)) {
      this.options.onTurnedAway?.(address, FULL)
      return void socket.close(Closure.Busy, FULL)
    }

    const now = this.options.nowSeconds()
    const member: Member = {
      connection: ++this.lastConnection,
      address,
      socket,
      meter: new Meter(packetsPerSecond, bytesPerSecond, now),
      floodMeter: new Meter(packetsPerSecond * FLOOD, bytesPerSecond * FLOOD, now),
      isWelcomed: false,
      sentBytes: 0,
      unreadState: [],
      dropped: undefined
    }
    this.members.set(member.connection, member)
    this.byAddress.set(address, member)
    this.options.onInput({ type: 'join', connection: member.connection, identity })
    this.options.onPresence?.({ type: 'joined', address })
    return { receive: (message) => this.receive(member, message), leave: () => this.remove(member, 'left') }
  }

  deliver(deliveries: Delivery[]): void {
    const { members } = this
    // Before sending, or a large tick would count against the player before they could read any of it.
    for (const member of members.values()) {
      if (member.socket.bufferedBytes > this.limits.maxBufferedBytes)
        this.expel(member, Closure.TooSlow, 'the connection cannot keep up')
      else if (member.dropped && member.isWelcomed) this.tellOfDrops(member)
      if (member.unreadState.length > 0) this.reportReading(member)
    }
    const differences = deliveries.map(({ to, message, isWelcome }) => {
      if (isWelcome) this.differences.forget()
      return to === 'all' ? this.differences.write(message) : message
    })
    // Writing to every socket of a full room takes milliseconds, so those who wait for an answer get their tick first.
    const answered = new Set(deliveries.flatMap(({ to }) => (to !== 'all' && to.length === 1 ? to : [])))
    if (answered.size > 0) this.sendTo((connection) => answered.has(connection), deliveries, differences)
    this.sendTo((connection) => !answered.has(connection), deliveries, differences)
  }

  /** Lets players of a quiet scene know that the server is there. */
  sendHeartbeat(): void {
    this.deliver([{ to: 'all', message: NOTHING, isWelcome: false }])
  }

  /** Sends away the player with this lower-case address. False if they are not here. */
  sendAway(address: string, code: Closure, reason: string): boolean {
    const member = [...this.members.values()].find((each) => each.address.toLowerCase() === address)
    if (member) this.expel(member, code, reason)
    return member !== undefined
  }

  expelAll(code: Closure, reason: string): void {
    for (const member of this.members.values()) this.expel(member, code, reason)
  }

  /** `differences` has each delivery that is for all, as it goes to a player who reads differences. */
  private sendTo(isChosen: (connection: number) => boolean, deliveries: Delivery[], differences: Uint8Array[]): void {
    const { members } = this
    deliveries.forEach(({ to, message, isWelcome, stateBytes }, i) => {
      for (const connection of to === 'all' ? members.keys() : to) {
        const member = isChosen(connection) && members.get(connection)
        if (!member || !(member.isWelcomed ||= isWelcome)) continue
        if (!member.socket.readsDifferences || (to !== 'all' && to.length > 1)) this.send(member, message)
        else if (to === 'all') this.send(member, differences[i])
        else this.send(member, (member.differences ??= DifferenceWriter.forOne()).write(message))
        if (stateBytes) member.unreadState.push({ end: member.sentBytes, stateBytes })
      }
    })
  }

  private receive(member: Member, message: Uint8Array): void {
    if (!this.members.has(member.connection)) return
    const now = this.options.nowSeconds()
    this.bytesReceived += message.length
    const frames = decodeFrames(message)
    if (!frames?.every(isFromPlayer)) return this.expel(member, Closure.BrokeRules, 'a message was malformed')
    if (!member.floodMeter.take(Math.max(1, frames.length), message.length, now))
      return this.expel(member, Closure.BrokeRules, `the player sent over ${FLOOD} times the rate limit`)

    const kept = frames.filter((frame) => {
      const size =
        frame.type === 'binary' ? frame.data.length : frame.type === 'move' ? 0 : encodeFrames([frame]).length
      if (member.meter.take(1, size, now)) return !this.takesErrorReport(member, frame)
      const dropped = (member.dropped ??= { count: 0, hadChanges: false })
      dropped.count++
      // A player who is told of lost changes joins again, which makes up for lost shapes too.
      const kind = frame.type === 'binary' && frame.data[0]
      dropped.hadChanges ||= kind === PacketKind.Changes || kind === PacketKind.Shapes
      return false
    })
    // Encoded anew, the message is also free of the socket's larger buffer.
    if (kept.length > 0)
      this.options.onInput({ type: 'message', connection: member.connection, message: encodeFrames(kept) })
  }

  private takesErrorReport({ address }: Member, frame: WireFrame): boolean {
    if (frame.type !== 'binary' || frame.data[0] !== PacketKind.ErrorReport) return false
    this.options.onErrorReport?.(address, frame.data)
    return true
  }

  private tellOfDrops(member: Member): void {
    const { address, dropped } = member
    member.dropped = undefined
    if (dropped!.hadChanges) this.options.onInput({ type: 'dropped', connection: member.connection })
    this.send(member, encodeFrames([{ type: 'dropped', ...dropped! }]))
    this.options.onRefusal({ address, kind: 'rate', reason: 'a packet over the rate limit', count: dropped!.count })
  }

  private reportReading({ connection, socket, sentBytes, unreadState }: Member): void {
    const readBytes = socket.readBytes ?? sentBytes - socket.bufferedBytes
    let stateBytes = 0
    while (unreadState[0]?.end <= readBytes) stateBytes += unreadState.shift()!.stateBytes
    if (stateBytes > 0) this.options.onInput({ type: 'read', connection, stateBytes })
  }

  private send(member: Member, message: Uint8Array): void {
    this.bytesSent += message.length
    member.sentBytes += message.length
    member.socket.send(message)
  }

  private expel(member: Member, code: Closure, reason: string): void {
    this.remove(member, reason)
    member.socket.close(code, reason)
  }

  private remove({ connection, address }: Member, reason: string): void {
    if (!this.members.delete(connection)) return
    this.byAddress.delete(address)
    this.options.onInput({ type: 'leave', connection })
    this.options.onPresence?.({ type: 'left', address, reason })
  }
}
