/** The players in a server's world: where each is, and what all are told of that. */
import type { WireFrame, PlayerPose } from '@diorama/crdt'
import type { Identity, Vector, World } from '@diorama/world'
import { flightFrom } from './flight.js'
import type { Outbox } from '../delivery/outbox.js'
import {
  type ExpectedPlayers,
  FLYING,
  type MovementRules,
  type Mover,
  MoveValidator,
  usableYaw,
  type Verdict
} from './move-validator.js'
import type { Refusal } from '../delivery/connections.js'

interface Avatar extends Mover {
  readonly connection: number
  /** Counts the times that the server has placed the player. A move from before the last time is out of date. */
  epoch: number
  /**
   * When the player's first move came, in the world's seconds. A player reports all the moves that they made unseen at
   * once, so those get this tick alone.
   */
  firstMovedAt: number | undefined
  /** Whether the player has reported a move since the last sign that their scene ticks. */
  hasMoved: boolean
}

export interface AvatarsOptions {
  movement: MovementRules | undefined
  players: ExpectedPlayers
  /** After a restart nobody's place is known, so for a while a joiner's word is taken. */
  isRestart?: boolean
  onRefusal(refusal: Refusal): void
}

/** How long a place is kept for a player who has gone, and for how many. */
const REMEMBERED_SECONDS = 60
const MAX_REMEMBERED = 1000
const TRUSTING_SECONDS = 15
/** A player walks from the spawn point while they connect. */
const CONNECTING_SECONDS = 1

const slotOf = ({ player }: Avatar): number => player.entity & 0xff
const poseOf = ({ player }: Avatar): PlayerPose => ({ position: player.position, yaw: player.view.yaw })
const describe = (avatar: Avatar): PlayerPose & { slot: number; identity: Identity } => ({
  slot: slotOf(avatar),
  identity: avatar.player.identity,
  ...poseOf(avatar)
})

export class Avatars {
  private readonly validator: MoveValidator
  private readonly byConnection = new Map<number, Avatar>()
  private readonly byAddress = new Map<string, Avatar>()
  private readonly gone = new Map<
    string,
    Pick<Mover, 'creditMetres' | 'flight'> & { position: Vector; leftAt: number }
  >()
  /** The avatars that have moved in this tick, and for each whether it jumped there. */
  private readonly moved = new Map<Avatar, boolean>()

  constructor(
    private readonly world: World,
    private readonly outbox: Outbox,
    private readonly options: AvatarsOptions
  ) {
    this.validator = new MoveValidator(world, options.movement, options.players)
  }

  get count(): number {
    return this.byConnection.size
  }

  connections(): number[] {
    return [...this.byConnection.keys()]
  }

  addressOf(connection: number): string | undefined {
    return this.byConnection.get(connection)?.player.identity.userId
  }

  connectionOf(address: string): number | undefined {
    return this.byAddress.get(address.toLowerCase())?.connection
  }

  /** Lets time pass. Call it before a tick's moves, which spend the distance that it earns. */
  advance(seconds: number): void {
    this.validator.earn(this.byConnection.values(), seconds)
    for (const [address, { leftAt }] of this.gone) {
      if (this.gone.size <= MAX_REMEMBERED && this.world.seconds - leftAt < REMEMBERED_SECONDS) break
      this.gone.delete(address)
    }
  }

  join(connection: number, identity: Identity): void {
    const { world, validator } = this
    const before = this.gone.get(identity.userId)
    this.gone.delete(identity.userId)
    const player = world.join(identity, before?.position)
    player.moveTo(player.position, 0, true)
    const isTrusted = !before && this.options.isRestart && world.seconds < TRUSTING_SECONDS
    const unseenSeconds = before
      ? world.seconds - before.leftAt
      : Math.max(CONNECTING_SECONDS, validator.rules?.delaySeconds ?? 0)
    const avatar: Avatar = {
      connection,
      player,
      epoch: 0,
      creditMetres: before?.creditMetres ?? 0,
      maxMoveMetres: 0,
      unseenMetres: isTrusted ? Infinity : unseenSeconds * validator.speed,
      firstMovedAt: undefined,
      flight: before?.flight ?? flightFrom(player.position),
      hasMoved: true,
      isNew: !before
    }
    validator.earn([avatar], 0)
    this.byConnection.set(connection, avatar)
    this.byAddress.set(identity.userId, avatar)
    this.outbox.add('all', { type: 'joined', ...describe(avatar) })
    const others = Array.from(this.byConnection.values(), describe)
    this.outbox.add([connection], { type: 'welcome', slot: slotOf(avatar), others })
  }

  leave(connection: number): void {
    const avatar = this.byConnection.get(connection)
    if (!avatar) return
    const { player, creditMetres, flight } = avatar
    this.byConnection.delete(connection)
    this.byAddress.delete(player.identity.userId)
    this.moved.delete(avatar)
    this.gone.set(player.identity.userId, {
      position: player.position,
      creditMetres,
      flight,
      leftAt: this.world.seconds
    })
    this.world.players.leave(player)
    this.outbox.add('all', { type: 'left', slot: slotOf(avatar) })
  }

  move(connection: number, { epoch, position, yaw, isByScene }: WireFrame & { type: 'move' }): void {
    const avatar = this.byConnection.get(connection)
    if (avatar?.epoch !== epoch) return
    const { seconds } = this.world
    const isFirst = avatar.firstMovedAt === undefined
    if (seconds > (avatar.firstMovedAt ??= seconds)) avatar.unseenMetres = 0
    avatar.hasMoved = true
    const verdict = this.validator.judge(avatar, position, isByScene)
    avatar.isNew = false
    if (typeof verdict === 'string') this.put(avatar, position, usableYaw(yaw), verdict !== 'walks' || isFirst)
    else this.refuse(avatar, verdict)
  }

  /** Takes a sign that a player's scene has ticked. A player in the air reports a move in each tick, or hovers. */
  noteTick(connection: number): void {
    const avatar = this.byConnection.get(connection)
    if (!avatar) return
    if (!avatar.flight.isNearFloor && !avatar.hasMoved) this.refuse(avatar, { reason: FLYING })
    avatar.hasMoved = false
  }

  /** Puts a player at a position. Returns false if there is no such player. */
  teleport(address: string, position: Vector): boolean {
    const avatar = this.byAddress.get(address.toLowerCase())
    if (!avatar) return false
    this.put(avatar, position, avatar.player.view.yaw, true)
    avatar.flight = flightFrom(position)
    this.place(avatar)
    return true
  }

  /** Tells everyone of the moves since the last call. */
  announceMoves(): void {
    if (this.moved.size === 0) return
    const players = Array.from(this.moved, ([avatar, jumped]) => ({
      slot: slotOf(avatar),
      jumped,
      ...poseOf(avatar)
    }))
    this.moved.clear()
    this.outbox.add('all', { type: 'moved', players })
  }

  private refuse(avatar: Avatar, { reason, detail }: Exclude<Verdict, string>): void {
    const { player, flight } = avatar
    this.options.onRefusal({ address: player.identity.userId, kind: 'move', reason, count: 1 })
    // Left in the air, a player would start their fall anew, and could cross any gap by being refused again and again.
    if (!flight.isNearFloor) {
      const footing = this.validator.footingOf(flight)
      this.put(avatar, footing, player.view.yaw, true)
      avatar.flight = flightFrom(footing, flight.floorHeight)
    }
    // No explorer lets a scene put a player outside its parcels.
    if (this.validator.isOutsideFree && !this.world.contains(player.position)) {
      this.put(avatar, this.world.spawnPosition, player.view.yaw, true)
      avatar.flight = flightFrom(player.position)
    }
    this.place(avatar, `it refused ${reason}${detail ? `, ${detail}` : ''}`)
  }

  private put(avatar: Avatar, position: Vector, yaw: number, jumped: boolean): void {
    avatar.player.moveTo(position, yaw, jumped)
    this.moved.set(avatar, jumped || (this.moved.get(avatar) ?? false))
  }

  private place(avatar: Avatar, reason?: string): void {
    avatar.unseenMetres = 0
    const epoch = (avatar.epoch = (avatar.epoch + 1) & 0xff)
    this.outbox.add([avatar.connection], { type: 'place', epoch, position: avatar.player.position, reason })
  }
}
