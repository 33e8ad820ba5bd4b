/**
 * Where colliders have been lately. A player on a bad network sees a moving or removed floor where it was seconds ago, and
 * one who joined late may see a tween anywhere on its way. So a collider's trail is the box round all of its way since
 * it began to move, and it lasts until the collider has been still, or gone, for some time.
 */
import { ColliderLayer } from '@diorama/ecs'
import type { Body, Space } from '../geometry/space.js'
import { type Box, overlaps, union } from '../math/box.js'
import { length } from '../math/vector.js'

export interface Trail {
  readonly body: Body
  box: Box
  /** The highest that it had on the way, in metres per second. */
  speed: number
  secondsLeft: number
}

export class Trails {
  private readonly trails = new Map<Body, Trail>()
  private readonly lastBoxes = new WeakMap<Body, Box>()

  constructor(
    private readonly space: Space,
    private readonly lastingSeconds: number
  ) {}

  /** At the end of a step. */
  noteMotion(dt: number): void {
    const { trails, lastBoxes } = this
    for (const [body, trail] of trails) if ((trail.secondsLeft -= dt) <= 0) trails.delete(body)
    for (const body of this.space.changed) {
      if ((body.layers & ColliderLayer.CL_PHYSICS) === 0) continue
      const before = trails.get(body)?.box ?? lastBoxes.get(body)
      lastBoxes.set(body, body.box)
      if (!before) continue
      const speed = Math.max(trails.get(body)?.speed ?? 0, dt > 0 ? length(body.travel) / dt : 0)
      trails.set(body, { body, box: union(before, body.box), speed, secondsLeft: this.lastingSeconds })
    }
  }

  touching(box: Box): Trail[] {
    return [...this.trails.values()].filter((trail) => overlaps(trail.box, box))
  }
}
