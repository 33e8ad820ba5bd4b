/**
 * Judges the moves that players report.
 *
 * A player earns distance as time passes, and each move spends it. One move may spend only a little, which rules out a
 * leap. What can be saved up is for the moves that the network has held back and then delivers together.
 */
import type { Player, SceneLayout, Vector, World } from '@diorama/world'
import { formatVector, horizontal, length, subtract } from '@diorama/world/internal'
import { type Flight, flightAfter, flightFrom, reachOf } from './flight.js'
import { explorerLimits, type MoveLimits, plainLimits, RecentLimits, STEEPEST } from './move-limits.js'
import { isAtSpawnPoint } from './spawn-areas.js'

export interface MovementRules {
  /** A player's top speed, in metres per second. By default, the fastest of the server's own AvatarLocomotionSettings. */
  maxSpeed?: number
  /** The most speed that the scene's impulses and forces add, in metres per second. */
  maxPush?: number
  walls: boolean
  /** Whether flying is refused. */
  gravity: boolean
  /** `false` for a scene that turns the second jump off, or the glider, so that no player may move as with one. */
  doubleJump?: boolean
  glider?: boolean
  /** Whether a player's `movePlayerTo` is believed, within the scene's parcels. */
  clientTeleports: boolean
  /** How long the network may hold an honest player's moves back. */
  delaySeconds: number
  /** The scene's layout, if its players may come in real explorers, where the scene is one place of many. @unpublished */
  explorers?: SceneLayout
}

/** Who may join, besides the players of `MovementRules.explorers`. A test's room changes it as they come. */
export interface ExpectedPlayers {
  /** Whether they may move as some explorer does. Only a test or a run that names none has no such players. */
  moveAsExplorers: boolean
  /** Whether they are out of the room while they are outside the parcels, so that nobody sees what they do there. */
  leaveRoomOutside: boolean
}

export interface Mover {
  readonly player: Player
  /** The distance that the player may still go. */
  creditMetres: number
  /** The most of `creditMetres` that one move may use. */
  maxMoveMetres: number
  /** The distance that the player may go besides, for the time in which they were not connected. */
  unseenMetres: number
  flight: Flight
  /** Whether the player has yet to say where they are, and has not been here lately. */
  isNew?: boolean
}

export type Verdict = 'walks' | 'jumps' | { reason: string; detail?: string }

export const FLYING = 'a move through the air that no jump explains'
/** A single move may cover as much ground as running for this long. */
export const MAX_MOVE_SECONDS = 0.5
/** A player may be this much faster than the rules say, since clocks differ and floats round. */
const SLACK = 1.1
/** No explorer stays on a slope that is steeper, nor gains speed on one. */
const STEEPEST_DEGREES = 46
/** A player who is this near to a floor stands on it. */
const STANDING_METRES = 0.2
/** A player who has leapt about outside the parcels must wait at most this long to walk in. */
const MOST_OWED_SECONDS = 3
const LOWEST_METRES = -0.5
const FARTHEST_METRES = 1e6

export const isUsablePoint = (point: Vector): boolean => length(point) < FARTHEST_METRES

/** Brings a yaw, in radians, within a few turns of 0. */
export const usableYaw = (yaw: number): number => (Math.abs(yaw) <= 4 * Math.PI ? yaw : yaw % (2 * Math.PI) || 0)

export class MoveValidator {
  /** They are read once in a tick, since the scene may change them. */
  private limits: MoveLimits
  private readonly recentLimits = new RecentLimits()

  /** Without rules, any usable position is taken. */
  constructor(
    private readonly world: World,
    readonly rules: MovementRules | undefined,
    private readonly players: ExpectedPlayers
  ) {
    if (rules && (rules.gravity || rules.delaySeconds > MAX_MOVE_SECONDS))
      world.obstacles.keepTrails(rules.delaySeconds)
    this.limits = this.readLimits()
  }

  /** The fastest that a player may go, pushes and slack included, in metres per second. */
  get speed(): number {
    return ((this.rules?.maxSpeed ?? this.limits.speed) + (this.rules?.maxPush ?? 0)) * SLACK
  }

  /** Whether what a player does outside the parcels goes unchecked. */
  get isOutsideFree(): boolean {
    return this.rules !== undefined && (this.rules.explorers !== undefined || this.players.leaveRoomOutside)
  }

  earn(movers: Iterable<Mover>, seconds: number): void {
    this.limits = this.readLimits()
    const own = this.speed
    for (const mover of movers) {
      const speed = own + this.world.obstacles.speedNear(mover.player) * SLACK
      mover.creditMetres = Math.min(mover.creditMetres, speed * (this.rules?.delaySeconds ?? 0)) + speed * seconds
      mover.maxMoveMetres = speed * (MAX_MOVE_SECONDS + seconds)
    }
  }

  /** Where a player who flies is put back. If the scene has since lowered its jumps, their footing is no longer near a floor. */
  footingOf({ footing, floorHeight }: Flight): Vector {
    const isNearFloor = footing.y <= floorHeight + reachOf(this.limits, this.rules?.maxPush ?? 0)
    return isNearFloor ? footing : { ...footing, y: floorHeight }
  }

  /** How the player gets there, or why they do not. A walk is paid for. */
  judge(mover: Mover, to: Vector, isByScene: boolean): Verdict {
    const { rules, world } = this
    if (!isUsablePoint(to)) return { reason: 'a position that is nowhere' }
    const isBelieved = (isByScene && (rules?.clientTeleports ?? true)) || mover.unseenMetres === Infinity
    if (isBelieved && world.contains(to)) {
      mover.flight = flightFrom(to)
      return 'jumps'
    }
    if (!rules) return 'walks'
    if (this.isOutsideFree && !world.contains(to)) return this.leaveParcels(mover, to)
    const verdict = this.judgeWalk(mover, to, isByScene, rules)
    if (verdict === 'walks' || !rules.explorers || !isAtSpawnPoint(rules.explorers, to)) return verdict
    mover.flight = flightFrom(to)
    return 'jumps'
  }

  private readLimits(): MoveLimits {
    const { world, rules } = this
    if (!rules || !(this.players.moveAsExplorers || rules.explorers)) return plainLimits(world)
    world.obstacles.forgivesNewWalls = true
    return this.recentLimits.add(explorerLimits(world, rules), world.seconds, rules.delaySeconds)
  }

  /**
   * Nothing is known of the ground outside the parcels, and no explorer lets a scene put a player back from there, so any
   * move is taken. Its length is still owed, or a cheater could walk out at one edge and in at another.
   */
  private leaveParcels(mover: Mover, to: Vector): Verdict {
    const metres = mover.isNew
      ? 0
      : Math.max(0, length(horizontal(subtract(to, mover.player.position))) - mover.unseenMetres)
    mover.creditMetres = Math.max(
      Math.min(mover.creditMetres, metres > mover.maxMoveMetres ? 0 : Infinity) - metres,
      -this.speed * MOST_OWED_SECONDS
    )
    mover.flight = flightFrom(to)
    return metres > mover.maxMoveMetres ? 'jumps' : 'walks'
  }

  private judgeWalk(mover: Mover, to: Vector, isByScene: boolean, rules: MovementRules): Verdict {
    const { world } = this
    const { player } = mover
    const way = subtract(to, player.position)
    const across = length(horizontal(way))
    const { slopeEffect } = this.limits
    const runsDown =
      slopeEffect > 0 && way.y < 0 && world.obstacles.floorUnder(player, to, STANDING_METRES) !== undefined
    const degreesDown = runsDown ? Math.min((Math.atan2(-way.y, across) * 180) / Math.PI, STEEPEST_DEGREES) : 0
    const metres = Math.max(across / (1 + slopeEffect * degreesDown), way.y / STEEPEST)
    const seenMetres = Math.min(metres, Math.max(0, mover.creditMetres), mover.maxMoveMetres)
    if (metres > seenMetres + mover.unseenMetres) {
      return isByScene
        ? { reason: 'a movePlayerTo', detail: 'which "serverMovement" in scene.json does not allow' }
        : { reason: 'a move that was too fast', detail: `to ${formatVector(to)}` }
    }
    if (rules.walls && to.y < LOWEST_METRES && way.y < 0) return { reason: 'a move below the ground' }
    const wall = rules.walls ? world.obstacles.between(player, to) : undefined
    if (wall !== undefined) return { reason: 'a move through a collider', detail: `that of ${world.describe(wall)}` }
    const flight = rules.gravity
      ? flightAfter(
          mover.flight,
          world,
          player,
          to,
          mover.maxMoveMetres / MAX_MOVE_SECONDS,
          rules.maxPush ?? 0,
          this.limits
        )
      : mover.flight
    if (!flight) return { reason: FLYING, detail: `to ${formatVector(to)}` }
    mover.flight = flight
    mover.creditMetres -= seenMetres
    mover.unseenMetres -= metres - seenMetres
    return 'walks'
  }
}
