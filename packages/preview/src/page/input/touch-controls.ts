/** The stick and the buttons of a touch screen. They show on such a screen, or after the first touch. */
import { InputAction, type PBTouchScreenControls } from '@diorama/ecs'
import type { Point } from '@diorama/world'
import { element, show } from '../hud/dom.js'
import type { Gesture } from './gesture.js'
import type { PlayerInput } from './player-input.js'

const BUTTONS = new Map([
  [InputAction.IA_JUMP, 'Jump'],
  [InputAction.IA_POINTER, 'Click'],
  [InputAction.IA_PRIMARY, 'E'],
  [InputAction.IA_SECONDARY, 'F'],
  [InputAction.IA_ACTION_3, '1'],
  [InputAction.IA_ACTION_4, '2'],
  [InputAction.IA_ACTION_5, '3'],
  [InputAction.IA_ACTION_6, '4']
])
/** The share of the stick's radius by which a finger must be off its middle to walk that way. */
const DEAD_ZONE = 0.3

const buttonOf = (button: InputAction, isMain: boolean): HTMLElement =>
  element('button', { className: isMain ? 'main' : '', value: String(button), tabIndex: -1 }, BUTTONS.get(button)!)

export class TouchControls {
  constructor(
    private readonly root: HTMLElement,
    private readonly player: PlayerInput
  ) {}

  /** As the scene's TouchScreenControls asks. */
  arrange(settings: PBTouchScreenControls | undefined): void {
    show(this.root, settings ?? null, () => {
      const { touchInputs = [], mainAction = InputAction.IA_JUMP, hideJoystick, hideCrosshair } = settings ?? {}
      const main = BUTTONS.has(mainAction) ? mainAction : InputAction.IA_JUMP
      const shown = [...new Set([main, ...BUTTONS.keys()])].filter(
        (button) => !touchInputs.some(({ inputAction, hide }) => hide && inputAction === button)
      )
      return [
        ...(hideJoystick ? [] : [element('div', { className: 'stick' })]),
        ...(hideCrosshair ? [] : [element('div', { className: 'aim' })]),
        element('div', { className: 'buttons' }, ...shown.map((button) => buttonOf(button, button === main)))
      ]
    })
  }

  /** The gesture of a pointer that goes down on a node, if that is one of these controls. */
  begin(node: EventTarget | null, start: Point): Gesture | undefined {
    const { root, player } = this
    if (!(node instanceof HTMLElement) || !root.contains(node)) return
    if (!(node instanceof HTMLButtonElement)) return this.steer(node, start)
    if (player.isPointerFree) player.point()
    return player.press(Number(node.value))
  }

  private steer(stick: HTMLElement, start: Point): Gesture {
    const { left, top, width } = stick.getBoundingClientRect()
    const offset = (pixels: number): number => Math.min(Math.max((pixels / width) * 2 - 1, -1), 1)
    const held = new Map<InputAction, Gesture>()
    const hold = (button: InputAction, isDown: boolean): void => {
      if (isDown && !held.has(button)) held.set(button, this.player.press(button))
      if (isDown) return
      held.get(button)?.end?.(false)
      held.delete(button)
    }
    const lean = (x: number, y: number): void => {
      stick.style.setProperty('--knob', `${x * 60}%, ${y * 60}%`)
      hold(InputAction.IA_RIGHT, x > DEAD_ZONE)
      hold(InputAction.IA_LEFT, x < -DEAD_ZONE)
      hold(InputAction.IA_BACKWARD, y > DEAD_ZONE)
      hold(InputAction.IA_FORWARD, y < -DEAD_ZONE)
    }
    const move = ({ x, y }: Point): void => lean(offset(x - left), offset(y - top))
    move(start)
    return { move, end: () => lean(0, 0) }
  }
}
