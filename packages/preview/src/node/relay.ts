/** The room of a scene that has no server: it passes each tab's moves and packets to the others, and judges none. */
import { Closure, type WireFrame, type PlayerPose } from '@diorama/crdt'
import { decodeFrames, encodeFrames } from '@diorama/host'
import { type Input, isUsablePoint, usableYaw, type PlayerSocket, Roster, type Seat } from '@diorama/server'
import type { Identity } from '@diorama/world'

type Member = PlayerPose & { slot: number; identity: Identity }

/** A peer sends a joiner the whole state at once. */
const LIMITS = { packetsPerSecond: 10_000, bytesPerSecond: 16 * 1024 * 1024 }
const HEARTBEAT_MS = 1000
const FIRST_SLOT = 32

export class Relay {
  private readonly members = new Map<number, Member>()
  private readonly roster = new Roster({
    limits: LIMITS,
    nowSeconds: () => performance.now() / 1000,
    onInput: (input) => this.take(input),
    onRefusal() {}
  })
  private readonly heartbeat = setInterval(() => this.roster.sendHeartbeat(), HEARTBEAT_MS)

  /** `spawn` is where a joiner is shown until they have said where they are. */
  constructor(private readonly spawn: () => PlayerPose['position']) {}

  admit(socket: PlayerSocket, identity: Identity): Seat | undefined {
    return this.roster.admit(socket, identity)
  }

  stop(): void {
    clearInterval(this.heartbeat)
    this.roster.expelAll(Closure.Stopping, 'the preview is stopping')
  }

  private take(input: Input): void {
    const { members } = this
    const { connection } = input
    if (input.type === 'join') {
      let slot = FIRST_SLOT
      while ([...members.values()].some((member) => member.slot === slot)) slot++
      const member = { slot, identity: input.identity, position: this.spawn(), yaw: 0 }
      members.set(connection, member)
      this.send('all', { type: 'joined', ...member })
      this.send([connection], { type: 'welcome', slot, others: [...members.values()] })
    } else if (input.type === 'leave') {
      const { slot } = members.get(connection)!
      members.delete(connection)
      this.send('all', { type: 'left', slot })
    } else if (input.type === 'message') {
      for (const frame of decodeFrames(input.message)!) this.passOn(connection, frame)
    }
  }

  private passOn(connection: number, frame: WireFrame): void {
    const member = this.members.get(connection)
    if (!member) return
    const sender = member.identity.userId
    const wanted = frame.type === 'peer' ? frame.addresses.map((address) => address.toLowerCase()) : []
    const others = [...this.members]
      .filter(
        ([other, { identity }]) => other !== connection && (wanted.length === 0 || wanted.includes(identity.userId))
      )
      .map(([other]) => other)
    if (frame.type === 'peer') this.send(others, { ...frame, addresses: [sender] })
    if (frame.type === 'text') this.send(others, { ...frame, sender })
    if (frame.type !== 'move' || !isUsablePoint(frame.position)) return
    Object.assign(member, { position: frame.position, yaw: usableYaw(frame.yaw) })
    this.send(others, { type: 'moved', players: [{ ...member, jumped: frame.isByScene }] })
  }

  private send(to: number[] | 'all', frame: WireFrame): void {
    this.roster.deliver([{ to, message: encodeFrames([frame]), isWelcome: frame.type === 'welcome' }])
  }
}
