/** Walks about, for the scenes that watch the player's position in their own code. */
import { ColliderLayer } from '@diorama/ecs'
import { core, type Vector } from '@diorama/world'
import { add, DOWN, PARCEL_METRES, vector } from '@diorama/world/internal'
import type { Dice } from '../dice.js'
import type { Step } from '../play.js'
import { type ActionKind, offer, type Turn } from './action.js'
import { rounded, walkStep, walkTowards } from './walking.js'

const STROLL_METRES = 12
const OUTSIDE_METRES = 2
const TRIES = 12
/** A floor is looked for from this far above the player's feet. */
const HEAD_METRES = 1

/** A place on the floor near the player, in the parcels or just outside them. */
export function somewhere({ scene: { world, player } }: Turn, dice: Dice, isInside = true): Vector {
  const from = player.position
  const spread = isInside ? STROLL_METRES : PARCEL_METRES
  for (let i = 0; i < TRIES; i++) {
    const above = add(from, vector((dice.next() * 2 - 1) * spread, HEAD_METRES, (dice.next() * 2 - 1) * spread))
    const around = [-1, 1].flatMap((x) =>
      [-1, 1].map((z) => add(above, vector(x * OUTSIDE_METRES, 0, z * OUTSIDE_METRES)))
    )
    const isInParcels = world.contains(above)
    if (isInParcels !== isInside || !around.some((point) => world.contains(point))) continue
    const floor = world.pick(above, DOWN, { layers: ColliderLayer.CL_PHYSICS })
    return rounded({ ...above, y: Math.max(0, floor?.position.y ?? 0) })
  }
  return rounded(from)
}

export const wander: ActionKind = (turn) => {
  const { world, player } = turn.scene
  const visit = (dice: Dice): Step[] => {
    for (let i = 0; i < TRIES; i++) {
      const thing = dice.pick(turn.view.entities)
      const isPlaced = thing.has(core.Transform) && world.isOn(thing.id) && world.contains(thing.position)
      if (isPlaced && thing.extents.max.y >= 0) return [walkTowards(turn, thing)]
    }
    return []
  }
  return [
    offer('stroll', 0.4, (dice) => [walkTowards(turn, somewhere(turn, dice))]),
    offer('step outside', 0.08, (dice) => [
      walkTowards(turn, somewhere(turn, dice, false)),
      walkStep(turn, rounded(player.position))
    ]),
    ...(turn.view.entities.length > 0 ? [offer('visit', Math.min(2, turn.view.entities.length / 8), visit)] : [])
  ]
}
