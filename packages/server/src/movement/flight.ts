/**
 * Notices a player who flies.
 *
 * Within a jump's height of a floor, anything goes. Beyond that, a player must be under the arc of the best jump from the
 * last floor. The time along that arc is worked out from the player's own moves, and never from when they arrive, so no
 * delay on the network can make an honest fall look like flight.
 */
import type { Player, Vector, World } from '@diorama/world'
import { AIR_DRAG, GRAVITY, horizontal, length, lerp, subtract } from '@diorama/world/internal'

/** What is known of a player since they were last near a floor. */
export interface Flight {
  /** Where the player was last near a floor. A player who flies is put back there. */
  readonly footing: Vector
  readonly floorHeight: number
  /** The least time that the player's moves since `footing` can have taken: 0 near a floor. */
  readonly airSeconds: number
}

const SPARE_METRES = 0.5
const SPARE_SECONDS = 0.2
/** A long move is checked in pieces, so that it cannot pass over the air between two floors. */
const PIECE_METRES = 0.5
const MAX_PIECES = 32
/** No host ticks a scene more often, and a player reports one move in a tick. */
const SHORTEST_MOVE_SECONDS = 1 / 60

/** The flight of a player who has been put at a point, which may be in the air. */
export const flightFrom = (point: Vector): Flight => ({ footing: point, floorHeight: point.y, airSeconds: 0 })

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
  defaults?: Parameters<World['players']['airAbilities']>[0]
): Flight | undefined {
  const { jumpHeights: ownHeights, glideFallSpeed } = world.players.airAbilities(defaults)
  // The air's drag ends an impulse within this distance, so it counts as one more jump.
  const jumpHeights = pushSpeed > 0 ? [...ownHeights, pushSpeed / AIR_DRAG] : ownHeights
  const reach = jumpHeights.reduce((sum, height) => sum + height, SPARE_METRES)
  const risingSeconds =
    jumpHeights.reduce((sum, height) => sum + Math.sqrt((2 * height) / GRAVITY), SPARE_SECONDS) *
    Math.max(1, jumpHeights.length)
  const highestAfter = (seconds: number): number => {
    const falling = Math.max(0, seconds - risingSeconds)
    // A glider takes a while to reach its falling speed, so half of that is asked for.
    return (
      reach -
      Math.min((GRAVITY * falling ** 2) / 2, glideFallSpeed === undefined ? Infinity : (glideFallSpeed * falling) / 2)
    )
  }

  const way = subtract(to, player.position)
  const pieces = Math.min(Math.max(1, Math.ceil(length(way) / PIECE_METRES)), MAX_PIECES)
  const pieceSeconds = Math.max(length(horizontal(way)) / speed || 0, SHORTEST_MOVE_SECONDS) / pieces
  for (let piece = 1; piece <= pieces; piece++) {
    const point = lerp(player.position, to, piece / pieces)
    const floorHeight = world.obstacles.floorUnder(player, point, reach)
    const airSeconds = flight.airSeconds + pieceSeconds
    const isOnArc = point.y <= flight.floorHeight + highestAfter(airSeconds)
    if (floorHeight !== undefined) flight = { footing: point, floorHeight, airSeconds: 0 }
    else if (isOnArc) flight = { ...flight, airSeconds }
    else return
  }
  return flight
}
