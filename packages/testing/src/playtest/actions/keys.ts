/** Presses keys, wherever the player points. */
import { InputAction, PointerEventType } from '@diorama/ecs'
import { isFor } from '@diorama/world/internal'
import type { TestScene } from '../../test-scene.js'
import { nameOf, type Step } from '../play.js'
import { ticksIn, wait } from '../step.js'
import { type ActionKind, offer, playerStep } from './action.js'

const KEYS = new Map([
  [InputAction.IA_POINTER, 'the mouse button'],
  [InputAction.IA_PRIMARY, 'E'],
  [InputAction.IA_SECONDARY, 'F'],
  [InputAction.IA_ACTION_3, '1'],
  [InputAction.IA_ACTION_4, '2'],
  [InputAction.IA_ACTION_5, '3'],
  [InputAction.IA_ACTION_6, '4'],
  [InputAction.IA_JUMP, 'Space'],
  [InputAction.IA_FORWARD, 'W'],
  [InputAction.IA_BACKWARD, 'S'],
  [InputAction.IA_LEFT, 'A'],
  [InputAction.IA_RIGHT, 'D'],
  [InputAction.IA_WALK, 'Ctrl'],
  [InputAction.IA_MODIFIER, 'Shift']
])
const HOLDS_SHARE = 0.15

export const keyName = (button: InputAction): string => KEYS.get(button) ?? InputAction[button]

export const tapStep = (player: string, button: InputAction): Step =>
  playerStep(player, `presses ${keyName(button)}`, `tap(InputAction.${InputAction[button]})`, (scene) =>
    scene.player.tap(button)
  )

function holdStep(player: string, button: InputAction, seconds: number): Step {
  const [argument, pause] = [`InputAction.${InputAction[button]}`, wait(ticksIn(seconds))]
  return {
    async run(play) {
      await play.sceneOf(player).player.press(button)
      await pause.run(play)
      await play.sceneOf(player).player.release(button)
    },
    code: [`await ${player}.player.press(${argument})`, ...pause.code, `await ${player}.player.release(${argument})`],
    words: `${nameOf(player)} holds ${keyName(button)} for ${seconds} s`,
    actor: player,
    simpler: () => [tapStep(player, button)]
  }
}

/** A key that the entity under the pointer takes is a click on it, and reads better as one. */
const isClick = ({ world }: TestScene, button: InputAction): boolean =>
  world.pointer.hovered?.entries.some((entry) => isFor(entry, PointerEventType.PET_DOWN, button)) ?? false

/** The keys that the scene's code names are pressed most. A library may listen to any other. */
export const pressKey: ActionKind = ({ player, scene, names }) =>
  [...KEYS.keys()]
    .filter((button) => names.has(InputAction[button]) || !isClick(scene, button))
    .map((button) =>
      offer(`key ${button}`, names.has(InputAction[button]) ? 0.7 : 0.04, (dice) => {
        const isMovement = /^[WASD]$/.test(keyName(button))
        return [
          dice.chance(HOLDS_SHARE)
            ? holdStep(player, button, isMovement ? 0.5 : dice.pick([1, 3]))
            : tapStep(player, button)
        ]
      })
    )
