/**
 * Judges the moves that players report.
 *
 * A player earns distance as time passes, and each move spends it. One move may spend only a little, which rules out a
 * leap. What can be saved up is for the moves that the network has held back and then delivers together.
 */
import type { Player, SceneLayout, Vector, World } from '@diorama/world'
import { formatVector, horizontal, length, subtract } from '@diorama/world/internal'
import { EXPLORER_AIR_SETTINGS, isAtSpawnPoint } from './explorer-moves.js'
import { type Flight, flightAfter, flightFrom } from './flight.js'

export interface MovementRules {
  /** A player's top speed, in metres per second. By default, the fastest of the server's own AvatarLocomotionSettings. */
  maxSpeed?: number
  /** The most speed that the scene's impulses and forces add, in metres per second. */
  maxPush?: number
  walls: boolean
  /** Whether flying is refused. */
  gravity: boolean
  /** Whether a player's `movePlayerTo` is believed, within the scene's parcels. */
  clientTeleports: boolean
  /** How long the network may hold an honest player's moves back. */
  delaySeconds: number
  /** The scene's layout, if its players may come in real explorers, where the scene is one place of many. @unpublished */
  explorers?: SceneLayout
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
/** The rise for each metre along the steepest slope that can be climbed. */
const STEEPEST = 1.2
/** A player who has leapt about outside the parcels must wait at most this long to walk in. */
const MOST_OWED_SECONDS = 3
const LOWEST_METRES = -0.5
const FARTHEST_METRES = 1e6

export const isUsablePoint = (point: Vector): boolean => length(point) < FARTHEST_METRES

/** Brings a yaw, in radians, within a few turns of 0. */
export const usableYaw = (yaw: number): number => (Math.abs(yaw) <= 4 * Math.PI ? yaw : yaw % (2 * Math.PI) || 0)

export class MoveValidator {
  /** Without rules, any usable position is taken. */
  constructor(
    private readonly world: World,
    readonly rules: MovementRules | undefined
  ) {
    if (rules && (rules.gravity || rules.delaySeconds > MAX_MOVE_SECONDS))
      world.obstacles.keepTrails(rules.delaySeconds)
  }

  /** The fastest that a player may go, pushes and slack included, in metres per second. */
  get speed(): number {
    return ((this.rules?.maxSpeed ?? this.world.players.topSpeed) + (this.rules?.maxPush ?? 0)) * SLACK
  }

  earn(movers: Iterable<Mover>, seconds: number): void {
    const own = this.speed
    for (const mover of movers) {
      const speed = own + this.world.obstacles.speedNear(mover.player) * SLACK
      mover.creditMetres = Math.min(mover.creditMetres, speed * (this.rules?.delaySeconds ?? 0)) + speed * seconds
      mover.maxMoveMetres = speed * (MAX_MOVE_SECONDS + seconds)
    }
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
    if (rules.explorers && !world.contains(to)) return this.leaveParcels(mover, to)
    const verdict = this.judgeWalk(mover, to, isByScene, rules)
    if (verdict === 'walks' || !rules.explorers || !isAtSpawnPoint(rules.explorers, to)) return verdict
    mover.flight = flightFrom(to)
    return 'jumps'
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
    const metres = Math.max(length(horizontal(way)), way.y / STEEPEST)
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
          rules.explorers && EXPLORER_AIR_SETTINGS
        )
      : mover.flight
    if (!flight) return { reason: FLYING, detail: `to ${formatVector(to)}` }
    mover.flight = flight
    mover.creditMetres -= seenMetres
    mover.unseenMetres -= metres - seenMetres
    return 'walks'
  }
}
