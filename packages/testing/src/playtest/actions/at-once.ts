/** Two players click the same thing, each before they hear of the other's click. */
import { nameOf, type Step } from '../play.js'
import { literal, ticksIn, wait } from '../step.js'
import { labelOf } from '../locate.js'
import { type ActionKind, offerOn } from './action.js'
import { approach, buttonsOf, clickStep } from './click.js'

const LAG = { seconds: 0.5 }

const lagStep = (player: string): Step => ({
  run: (play) => play.room.partition(play.sceneOf(player), LAG),
  code: [`room.partition(${player}, ${literal(LAG)})`],
  words: `${nameOf(player)}'s connection lags for half a second`
})

export const clickAtOnce: ActionKind = (turn) => {
  const { play, view, partners } = turn
  if (partners.length === 0 || play.room.traffic.packets === 0) return []
  const partner = { player: partners[0], scene: play.sceneOf(partners[0]), maySearchFar: false }
  return [...view.listeners, ...view.buttons].flatMap((target) => {
    const [button] = buttonsOf(turn.scene.world.pointer.entriesOf(target.id))
    if (button === undefined) return []
    const both = offerOn(target, 'at once', 0.3, () => {
      // An entity that came over the network has another id for each player.
      const { listeners, buttons } = play.viewOf(partner.player)
      const alike = [...listeners, ...buttons].filter((each) => labelOf(each).label === labelOf(target).label)
      const twin = alike.find(({ id }) => id === target.id) ?? alike[0]
      if (!twin) return []
      return [
        ...approach({ ...turn, maySearchFar: false }, target, button, true),
        ...approach(partner, twin, button, true),
        lagStep(partner.player),
        clickStep(turn, target, button),
        clickStep(partner, twin, button),
        wait(ticksIn(1))
      ]
    })
    return { ...both, target: undefined }
  })
}
