/** What lies where on a phone's screen: the scene's text and controls, and the app's own. */
import { core, type Rect, ROOT, type World } from '@diorama/world'
import { inkOf, intersect } from '@diorama/world/internal'

export interface Cover {
  /** Such as `the joystick`. */
  name: string
  rect: Rect
}

/**
 * In the canvas's pixels, from the bottom corners of the area between the notches. They are from `joypad.tscn` and
 * `virtual_joystick.tscn` of decentraland/godot-explorer at d98a2bbfc, of August 2026.
 */
const JOYSTICK = { width: 260, height: 260 }
const BUTTONS = { width: 305, height: 280 }
/** Jump, the pointer, the primary and the secondary button. The numbered ones are in a menu. */
const MAIN_BUTTONS = 4
/** Any larger element is a backdrop, which is meant to reach the edges. */
const LARGEST_SHARE_OF_SCREEN = 1 / 4

const areaOf = ({ width, height }: Rect): number => width * height

export const canvasOf = ({ screen: { size } }: World): Rect => ({ x: 0, y: 0, width: size.width, height: size.height })
export const shareIn = (rect: Rect, other: Rect): number => areaOf(intersect(rect, other)) / areaOf(rect)
export const isOffScreen = (world: World, rect: Rect): boolean => shareIn(rect, canvasOf(world)) === 0

/** What covers a scene's UI on the phone that a world stands in for, less what the scene has hidden. */
export function coversOf(world: World): Cover[] {
  const { width, height, screenInsetArea } = world.read(ROOT, core.UiCanvasInformation)!
  const { left = 0, right = 0 } = screenInsetArea ?? {}
  const { hideJoystick, touchInputs = [] } = world.read(ROOT, core.TouchScreenControls) ?? {}
  const hidesButtons = touchInputs.filter(({ hide }) => hide).length >= MAIN_BUTTONS
  const joystick = { x: left, y: height - JOYSTICK.height, ...JOYSTICK }
  const buttons = { x: width - right - BUTTONS.width, y: height - BUTTONS.height, ...BUTTONS }
  return [
    ...(hideJoystick ? [] : [{ name: 'the joystick', rect: joystick }]),
    ...(hidesButtons ? [] : [{ name: 'the action buttons', rect: buttons }]),
    { name: 'the notch', rect: { x: 0, y: 0, width: left, height } },
    { name: 'the notch', rect: { x: width - right, y: 0, width: right, height } }
  ]
}

/** An element that a player must read or press. */
export interface UiContent {
  entity: number
  /** Where its box is if it can be pressed, and otherwise where its letters are. */
  rect: Rect
  /** The elements that hold it. */
  above: number[]
  text: string | undefined
}

/** What the scene's own elements clip or fade out is left out: a list is meant to run on past its window. */
export function uiContentsOf(world: World): UiContent[] {
  const { screen, pointer } = world
  const canvas = canvasOf(world)
  const inherited = new Map<number, { above: number[]; isHidden: boolean }>()
  return screen.elements.flatMap((placed) => {
    const { entity, parent, rect: box, shown } = placed
    const { above = [], isHidden: isInHidden = false } = inherited.get(parent) ?? {}
    const isClipped = areaOf(shown) < areaOf(intersect(box, canvas))
    const isHidden = isInHidden || isClipped || world.read(entity, core.UiTransform)!.opacity === 0
    inherited.set(entity, { above: [...above, entity], isHidden: isHidden || placed.scroll !== undefined })
    const text = screen.textOf(entity)
    const words = text?.value.trim() || undefined
    const isControl = pointer.entriesOf(entity).length + screen.buttonsOf(entity).length > 0
    const isField = !world.read(entity, core.UiText) && text !== undefined
    const rect = isControl || isField ? box : words && inkOf(placed, text!)
    if (isHidden || !rect || areaOf(rect) === 0 || areaOf(rect) > areaOf(canvas) * LARGEST_SHARE_OF_SCREEN) return []
    return { entity, rect, above, text: words }
  })
}
