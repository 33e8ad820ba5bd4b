/** Does what needs nothing of the scene's: jumps, emotes, looks about, and changes the view. */
import { formatVector } from '@diorama/world/internal'
import { literal } from '../step.js'
import { type ActionKind, offer, playerStep } from './action.js'
import { somewhere } from './wander.js'

export const gesture: ActionKind = (turn) => {
  const { player } = turn
  const setView = (person: 'first' | 'third'): ReturnType<typeof playerStep> =>
    playerStep(player, `changes to the ${person} person`, `setView('${person}')`, (scene) =>
      scene.player.setView(person)
    )
  return [
    offer('jump', 0.08, () => [playerStep(player, 'jumps', 'jump()', (scene) => scene.player.jump())]),
    offer('emote', 0.04, () => [
      playerStep(player, 'waves', "playEmote('wave')", (scene) => scene.player.playEmote('wave'))
    ]),
    // The kit aims from the eyes most surely, so the player changes back.
    offer('view', 0.03, () => [setView('third'), setView('first')]),
    offer('look', 0.15, (dice) => {
      const point = { ...somewhere(turn, dice), y: dice.pick([0, 2, 100]) }
      const call = `lookAt(${literal(point)})`
      return [playerStep(player, `looks at ${formatVector(point)}`, call, (scene) => scene.player.lookAt(point))]
    })
  ]
}
