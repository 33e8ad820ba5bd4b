/**
 * Notices a player who flies.
 *
 * Within a jump's height of a floor, anything goes. Beyond that, a player must be under the arc of the best jump from the
 * last floor. The time along that arc is worked out from the player's own moves, and never from when they arrive, so no
 * delay on the network can make an honest fall look like flight.
 */
import type { Player, Vector, World } from '@diorama/world'
import { AIR_DRAG, GRAVITY, horizontal, length, lerp, subtract } from '@diorama/world/internal'
import { type MoveLimits, mostOf } from './move-limits.js'

/** The way since the floor from which a jump may have begun. */
interface Arc {
  readonly floorHeight: number
  /** The least time that it can have taken, and its length across the ground. */
  readonly seconds: number
  readonly metres: number
  /** The most that was allowed on the way, since a jump outlasts the setting that it began with. */
  readonly limits?: MoveLimits
}

/** What is known of a player since they were last near a floor. */
export interface Flight {
  /** Where the player was last near a floor. A player who flies is put back there. */
  readonly footing: Vector
  /** Of the floor under `footing`. */
  readonly floorHeight: number
  readonly arc: Arc
  readonly isNearFloor: boolean
}

const SPARE_METRES = 0.5
const SPARE_SECONDS = 0.2
const GLIDE_SLACK = 1.2
/** A long move is checked in pieces, so that it cannot pass over the air between two floors. */
const PIECE_METRES = 0.5
const MAX_PIECES = 32
/** No host ticks a scene more often, and a player reports one move in a tick. */
const SHORTEST_MOVE_SECONDS = 1 / 60

/** The flight of a player who has been put at a point, which may be in the air. */
export function flightFrom(footing: Vector, floorHeight = footing.y): Flight {
  return { footing, floorHeight, arc: { floorHeight, seconds: 0, metres: 0 }, isNearFloor: true }
}

/** The air's drag ends an impulse within a distance, so it counts as one more jump. */
const jumpsOf = ({ jumpHeights }: MoveLimits, pushSpeed: number): number[] =>
  pushSpeed > 0 ? [...jumpHeights, pushSpeed / AIR_DRAG] : jumpHeights

/** How far above a floor a player can get. */
export const reachOf = (limits: MoveLimits, pushSpeed: number): number =>
  jumpsOf(limits, pushSpeed).reduce((sum, height) => sum + height, SPARE_METRES)

/**
 * The flight after a move, or nothing if no jump, impulse or fall leads there. `speed` is the player's fastest and
 * `pushSpeed` the strongest impulse, both in metres per second.
 */
export function flightAfter(
  flight: Flight,
  world: World,
  player: Player,
  to: Vector,
  speed: number,
  pushSpeed: number,
  present: MoveLimits
): Flight | undefined {
  const limits = flight.arc.limits ? mostOf([present, flight.arc.limits]) : present
  const { glideFallSpeed, glideSpeed, gravity } = limits
  const jumpHeights = jumpsOf(limits, pushSpeed)
  const reach = reachOf(limits, pushSpeed)
  const jumpSeconds = jumpHeights.reduce((sum, height) => sum + Math.sqrt((2 * height) / GRAVITY), SPARE_SECONDS)
  const risingSeconds = jumpSeconds * Math.max(1, jumpHeights.length)
  const highestAfter = ({ seconds, metres }: Arc): number => {
    const falling = Math.max(0, seconds - risingSeconds)
    const fall = (gravity * falling ** 2) / 2
    if (glideFallSpeed === Infinity) return reach - fall
    // A glider takes a while to reach its falling speed, so half of that is asked for. It is also slower than a run,
    // so a long way through the air has taken longer than `seconds` says.
    const glideSeconds = Math.max(
      falling / 2,
      (metres - speed * jumpSeconds) / (glideSpeed * GLIDE_SLACK + pushSpeed) || 0
    )
    return reach - Math.min(fall, glideFallSpeed * glideSeconds)
  }

  const way = subtract(to, player.position)
  const pieces = Math.min(Math.max(1, Math.ceil(length(way) / PIECE_METRES)), MAX_PIECES)
  const pieceMetres = length(horizontal(way)) / pieces
  const pieceSeconds = Math.max(pieceMetres / speed || 0, SHORTEST_MOVE_SECONDS / pieces)
  for (let piece = 1; piece <= pieces; piece++) {
    const point = lerp(player.position, to, piece / pieces)
    const floorHeight = world.obstacles.floorUnder(player, point, reach)
    const arc = {
      ...flight.arc,
      limits,
      seconds: flight.arc.seconds + pieceSeconds,
      metres: flight.arc.metres + pieceMetres
    }
    const arcHeight = arc.floorHeight + highestAfter(arc)
    if (floorHeight === undefined) {
      if (point.y > arcHeight) return
      flight = { ...flight, arc, isNearFloor: false }
    } else {
      const isAirborne = point.y > floorHeight + SPARE_METRES
      // A jump from a high floor goes on over a lower one, from which no jump would reach as high.
      const passesOver = isAirborne && arcHeight > floorHeight + reach
      const fresh = flightFrom(point, floorHeight)
      flight = { ...fresh, arc: passesOver ? arc : { ...fresh.arc, limits: isAirborne ? limits : present } }
    }
  }
  return flight
}
