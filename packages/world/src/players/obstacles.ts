/**
 * What a server needs to know of its colliders to judge a move that a player reports.
 *
 * A player sees a moving collider where it was a moment ago. So one that has moved lately is no obstacle, and may have
 * carried or pushed whoever is near it.
 */
import { ColliderLayer } from '@diorama/ecs'
import { encloses } from '../geometry/enclosure.js'
import type { Body, Space } from '../geometry/space.js'
import { padded, pointBox } from '../math/box.js'
import { add, DOWN, length, normalize, subtract, type Vector, vector } from '../math/vector.js'
import type { Player } from './player.js'
import type { Players } from './players.js'
import { Trails } from './trails.js'

const LATELY_SECONDS = 0.5
/** News of a new wall must reach a player, and their move come back. */
const NEW_SECONDS = 1
const NEAR_METRES = 3
/** Above the highest step, and at the shoulders. */
const HEIGHTS = [0.6, 1.5]
/** Round the feet, where a floor is looked for. An avatar can stand on an edge with its middle over nothing. */
const FOOT = [
  vector(0, 0, 0),
  vector(0.4, 0, 0),
  vector(-0.4, 0, 0),
  vector(0, 0, 0.4),
  vector(0, 0, -0.4),
  vector(0.2, 0, 0),
  vector(-0.2, 0, 0),
  vector(0, 0, 0.2),
  vector(0, 0, -0.2)
]
const TRAIL_MARGIN_METRES = 1

export class Obstacles {
  /** Whether a collider that has just appeared is no obstacle either. @unpublished */
  forgivesNewWalls = false
  private seconds = 0
  private trails: Trails | undefined
  private readonly moving = new Map<Body, { secondsLeft: number; speed: number }>()

  constructor(
    private readonly space: Space,
    private readonly players: Players
  ) {}

  /** From now on, a collider also counts as a floor and as a ride wherever it has been within this time. @unpublished */
  keepTrails(seconds: number): void {
    this.trails = new Trails(this.space, seconds)
  }

  /** At the end of a step. */
  noteMotion(dt: number): void {
    this.seconds += dt
    this.trails?.noteMotion(dt)
    for (const [body, motion] of this.moving) if ((motion.secondsLeft -= dt) <= 0) this.moving.delete(body)
    for (const body of this.space.changed) {
      if (!(body.layers & ColliderLayer.CL_PHYSICS && dt > 0)) continue
      if (body.origin) this.moving.set(body, { secondsLeft: LATELY_SECONDS, speed: length(body.travel) / dt })
      // The walls that a scene starts with are there before any player is.
      else if (this.forgivesNewWalls && this.seconds > NEW_SECONDS)
        this.moving.set(body, { secondsLeft: NEW_SECONDS, speed: 0 })
    }
  }

  /** The entity that stands between a player and a point. One that the player is inside does not. */
  between(player: Player, to: Vector): number | undefined {
    const way = subtract(to, player.position)
    const maxDistance = length(way)
    if (maxDistance < 1e-6) return
    const accepts = (body: Body): boolean => !this.moving.has(body) && this.players.blocks(player, body)
    for (const height of HEIGHTS) {
      const origin = add(player.position, vector(0, height, 0))
      const [hit] = this.space.castRay({ origin, direction: normalize(way), maxDistance, accepts }, 'nearest')
      if (hit) return hit.entity
    }
  }

  /** The entity whose collider a player would be inside, with their feet at this point. @unpublished */
  around(player: Player, feet: Vector): number | undefined {
    for (const height of HEIGHTS) {
      const point = add(feet, vector(0, height, 0))
      const near = this.space.grid.search(pointBox(point))
      const found = near.find((body) => this.players.blocks(player, body) && encloses(body, point))
      if (found) return found.entity
    }
  }

  /** The height of a floor, or of the ground, that is no further than `depth` under a player's feet at this point. @unpublished */
  floorUnder(player: Player, { x, y, z }: Vector, depth: number): number | undefined {
    const accepts = (body: Body): boolean => this.players.blocks(player, body)
    let floor = y <= depth ? 0 : -Infinity
    for (const offset of y > 0 ? FOOT : []) {
      const origin = add(vector(x, y + HEIGHTS[0], z), offset)
      const [hit] = this.space.castRay({ origin, direction: DOWN, maxDistance: HEIGHTS[0] + depth, accepts }, 'nearest')
      floor = Math.max(floor, hit?.position.y ?? floor)
      if (floor >= y - 0.01) break
    }
    for (const { body, box } of this.trails?.touching(padded([x, y - depth, z, x, y, z], TRAIL_MARGIN_METRES)) ?? [])
      if (accepts(body)) floor = Math.max(floor, Math.min(y, box[4]))
    return floor === -Infinity ? undefined : floor
  }

  /** The speed of the fastest collider near a player, in metres per second. */
  speedNear(player: Player): number {
    if (this.moving.size === 0 && !this.trails) return 0
    const around = padded(pointBox(player.position), NEAR_METRES)
    const near =
      this.trails?.touching(around) ??
      this.space.grid.search(around).map((body) => ({ body, speed: this.moving.get(body)?.speed ?? 0 }))
    return near.reduce(
      (fastest, { body, speed }) => (speed > fastest && this.players.blocks(player, body) ? speed : fastest),
      0
    )
  }
}
