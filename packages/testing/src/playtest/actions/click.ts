/** Clicks what listens, in the world and on the screen, with each button that it listens to. */
import { ColliderLayer, InputAction, type PBPointerEvents_Entry as Entry, PointerEventType } from '@diorama/ecs'
import { distance, isProximity } from '@diorama/world/internal'
import { aimAt } from '../../aim.js'
import type { TestEntity } from '../../test-entity.js'
import { isTooHigh } from '../heights.js'
import { locate, type Locator } from '../locate.js'
import type { Step } from '../play.js'
import { type ActionKind, type Offer, offerOn, playerStep, type Turn } from './action.js'
import { keyName, tapStep } from './keys.js'
import { type Walker, walkThen } from './walking.js'

const { IA_POINTER, IA_PRIMARY, IA_SECONDARY, IA_ANY } = InputAction
const { PET_DOWN, PET_UP } = PointerEventType
/** A player who can click from further off may still walk up, since scenes and servers check distances too. */
const NEAR_METRES = 3
const WALKS_UP_SHARE = 0.3
/** What listens to any button seldom tells them apart. */
const ANY_BUTTON_WEIGHT = 0.1

function clickOn(player: string, locator: Locator, button: InputAction): Step {
  const { findIn, code, words } = locator
  const isPlain = button === IA_POINTER
  const step = playerStep(
    player,
    isPlain ? `clicks ${words}` : `presses ${keyName(button)} on ${words}`,
    `click(${code(player)}${isPlain ? '' : `, { button: InputAction.${InputAction[button]} }`})`,
    (own) => own.player.click(findIn(own), { button })
  )
  return { ...step, simpler: () => (isPlain ? [] : [clickOn(player, locator, IA_POINTER)]) }
}

export const clickStep = ({ player, scene }: Walker, target: TestEntity, button = IA_POINTER): Step =>
  clickOn(player, locate(scene, target), button)

function hoverStep({ player, scene }: Walker, target: TestEntity): Step {
  const { findIn, code, words } = locate(scene, target)
  return playerStep(player, `points at ${words}`, `hover(${code(player)})`, (own) => own.player.hover(findIn(own)))
}

/** These steps, after any walk that a player needs before they can point at an entity. */
export function approach(
  walker: Walker,
  target: TestEntity,
  button: InputAction | undefined,
  walksUp: boolean,
  ...steps: Step[]
): Step[] {
  const { world } = walker.scene
  // No walk helps with an entity that has nothing to hit, or that hangs above all floors.
  if (!world.collidersOf(target.id).some(({ layers }) => layers & ColliderLayer.CL_POINTER) || isTooHigh(target))
    return steps
  const aim = aimAt(world, target.id, button)
  const staysPut = 'point' in aim && (!walksUp || distance(aim.point, world.players.local.eyes) < NEAR_METRES)
  if (staysPut) return steps
  const walk = walkThen('point' in aim ? { ...walker, maySearchFar: false } : walker, target, ...steps)
  return walk.length === 0 && 'point' in aim ? steps : walk
}

const isPress = ({ eventType }: Entry): boolean => eventType === PET_DOWN || eventType === PET_UP

export function buttonsOf(entries: Entry[]): InputAction[] {
  const given = entries.filter(isPress).map(({ eventInfo }) => eventInfo?.button ?? IA_ANY)
  const buttons = given.flatMap((button) => (button === IA_ANY ? [IA_POINTER, IA_PRIMARY, IA_SECONDARY] : button))
  return [...new Set(buttons)].filter((button) => button in InputAction)
}

function offersInWorld(turn: Turn, target: TestEntity): Offer[] {
  const entries = turn.scene.world.pointer.entriesOf(target.id)
  const [pointed, near] = [entries.filter((entry) => !isProximity(entry)), entries.filter(isProximity)]
  const isNamed = (button: InputAction): boolean => pointed.some(({ eventInfo }) => eventInfo?.button === button)
  const offers = buttonsOf(pointed).map((button) =>
    offerOn(target, `click ${button}`, button === IA_POINTER || isNamed(button) ? 1 : ANY_BUTTON_WEIGHT, (dice) =>
      approach(turn, target, button, dice.chance(WALKS_UP_SHARE), clickStep(turn, target, button))
    )
  )
  if (!pointed.every(isPress))
    offers.push(offerOn(target, 'hover', 0.3, () => approach(turn, target, undefined, false, hoverStep(turn, target))))
  for (const button of buttonsOf(near))
    offers.push(offerOn(target, `near ${button}`, 1, () => walkThen(turn, target, tapStep(turn.player, button))))
  if (!near.every(isPress)) offers.push(offerOn(target, 'near', 0.5, () => walkThen(turn, target)))
  return offers
}

export const click: ActionKind = (turn) => [
  ...turn.view.listeners.flatMap((target) => (turn.scene.world.isOn(target.id) ? offersInWorld(turn, target) : [])),
  ...turn.view.buttons.map((target) => offerOn(target, 'press', 1.5, () => [clickStep(turn, target)]))
]
