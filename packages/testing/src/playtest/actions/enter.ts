/** Walks into the trigger areas that sense players, and stays or comes out again. */
import { ColliderLayer } from '@diorama/ecs'
import { core } from '@diorama/world'
import type { TestEntity } from '../../test-entity.js'
import { type ActionKind, offerOn } from './action.js'
import { rounded, walkStep, walkThen, walkTowards } from './walking.js'
import { somewhere } from './wander.js'

const PLAYER_LAYERS = ColliderLayer.CL_PLAYER | ColliderLayer.CL_MAIN_PLAYER

const sensesPlayers = (area: TestEntity): boolean =>
  ((area.get(core.TriggerArea).collisionMask ?? ColliderLayer.CL_PLAYER) & PLAYER_LAYERS) !== 0

export const enter: ActionKind = (turn) => {
  const { world, player } = turn.scene
  return turn.view.areas
    .filter((area) => sensesPlayers(area) && world.isOn(area.id))
    .map((area) =>
      offerOn(area, 'enter', 1, (dice) => {
        if (world.occupantsOf(area.id).includes(player.id))
          return [walkTowards(turn, somewhere(turn, dice)), ...walkThen(turn, area)]
        return walkThen(turn, area, ...(dice.chance(0.5) ? [] : [walkStep(turn, rounded(player.position))]))
      })
    )
}
