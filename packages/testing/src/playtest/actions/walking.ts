/** The walks that several kinds of action begin with. */
import type { Vector } from '@diorama/world'
import { formatVector } from '@diorama/world/internal'
import { findPath, type Path } from '../../paths/find-path.js'
import { walkGoalOf } from '../../paths/walk-goal.js'
import { TestEntity } from '../../test-entity.js'
import { labelOf, locate } from '../locate.js'
import type { Step } from '../play.js'
import { literal } from '../step.js'
import { playerStep, type Turn } from './action.js'

export type Walker = Pick<Turn, 'player' | 'scene' | 'maySearchFar'>

const SHORT_SEARCH_TRIES = 200

export function walkStep({ player, scene }: Pick<Walker, 'player' | 'scene'>, target: TestEntity | Vector): Step {
  const options = { findPath: true }
  if (!(target instanceof TestEntity))
    return playerStep(
      player,
      `walks to ${formatVector(target)}`,
      `walkTo(${literal(target)}, ${literal(options)})`,
      (own) => own.player.walkTo(target, options)
    )
  const { findIn, code, words } = locate(scene, target)
  return playerStep(player, `walks to ${words}`, `walkTo(${code(player)}, ${literal(options)})`, (own) =>
    own.player.walkTo(findIn(own), options)
  )
}

/** A point that reads well in a test. */
export const rounded = ({ x, y, z }: Vector): Vector => ({
  x: Math.round(x * 10) / 10 + 0,
  y: Math.round(y * 10) / 10 + 0,
  z: Math.round(z * 10) / 10 + 0
})

const shortSearch = ({ scene: { world, player } }: Walker, target: TestEntity | Vector): Path =>
  findPath(world, player.avatar, walkGoalOf(world, player.avatar, target), SHORT_SEARCH_TRIES)

/** A walk to an entity and then these steps, or no steps at all if the way would take too long to look for now. */
export const walkThen = (walker: Walker, target: TestEntity, ...steps: Step[]): Step[] =>
  walker.maySearchFar || shortSearch(walker, target).outcome === 'found' ? [walkStep(walker, target), ...steps] : []

/** A walk to a goal, or as near to it as a short search finds a way. Nothing there is known to listen, so it is worth no long one. */
export function walkTowards(walker: Walker, target: TestEntity | Vector): Step {
  const { legs, outcome } = shortSearch(walker, target)
  const isNamed = target instanceof TestEntity && labelOf(target).label !== ''
  return walkStep(
    walker,
    outcome === 'found' && isNamed ? target : rounded(legs.at(-1)?.to ?? walker.scene.player.position)
  )
}
