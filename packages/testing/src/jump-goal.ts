import type { Player, Vector } from '@diorama/world'
import { centerOf, checkedVector, distance, horizontal, type JumpGoal, lerp } from '@diorama/world/internal'
import { TestEntity } from './test-entity.js'

/** A player this near to a point, across and in height, has reached it. */
const NEAR_METRES = 0.3

const within = (value: number, least: number, most: number): number => Math.min(Math.max(value, least), most)

/** To stand on an entity, or at a point. */
export function jumpGoalOf(target: Vector | TestEntity, from: Vector): JumpGoal {
  if (!(target instanceof TestEntity)) {
    const point = checkedVector(target, "A jump's target")
    const isReachedBy = ({ isGrounded, position }: Player): boolean =>
      isGrounded &&
      distance(horizontal(position), horizontal(point)) < NEAR_METRES &&
      Math.abs(position.y - point.y) < NEAR_METRES
    return { points: [point], isReachedBy }
  }
  if (target.simulation.world.collidersOf(target.id).length === 0)
    throw new Error(
      `Cannot jump on to ${target}: it has no collider that is switched on. Give it one, or give a point.`
    )
  const { min, max } = target.extents
  const middle = { ...centerOf(target.extents), y: max.y }
  const nearest = { x: within(from.x, min.x, max.x), y: max.y, z: within(from.z, min.z, max.z) }
  // The shortest way on to a wide platform ends just inside its nearest edge, and not at its middle.
  const inside = lerp(nearest, middle, Math.min(1, NEAR_METRES / distance(nearest, middle)))
  return { points: [middle, inside], isReachedBy: ({ isGrounded, standsOn }) => isGrounded && standsOn === target.id }
}
