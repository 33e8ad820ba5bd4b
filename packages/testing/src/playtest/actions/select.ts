/** Chooses the options of dropdowns. */
import { core } from '@diorama/world'
import { locate } from '../locate.js'
import { literal, quoted } from '../step.js'
import { type ActionKind, offerOn, playerStep } from './action.js'

export const select: ActionKind = ({ player, scene, view }) =>
  view.dropdowns.flatMap((dropdown) =>
    dropdown.get(core.UiDropdown).options.map((option, index, options) => {
      const choose = offerOn(dropdown, 'select', 1, () => {
        const { findIn, code, words } = locate(scene, dropdown)
        const choice = options.indexOf(option) === index ? option : index
        const call = `select(${code(player)}, ${literal(choice)})`
        return [
          playerStep(player, `chooses ${quoted(option)} in ${words}`, call, (own) =>
            own.player.select(findIn(own), choice)
          )
        ]
      })
      return { ...choose, key: `${choose.key} ${index}`, invites: 'press' }
    })
  )
