/** The stick and the buttons of a touch screen. They show on such a screen, or after the first touch. */
import { InputAction, type PBTouchScreenControls } from '@diorama/ecs'
import type { Controls } from './controls.js'
import { element, show } from './dom.js'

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

/** Calls `onHold` while a finger is down, wherever it goes, and then once with nothing. */
function follow(node: HTMLElement, onHold: (event?: PointerEvent) => void): HTMLElement {
  node.onpointerdown = (event) => {
    node.setPointerCapture(event.pointerId)
    onHold(event)
  }
  node.onpointermove = (event) => node.hasPointerCapture(event.pointerId) && onHold(event)
  node.onpointerup = node.onpointercancel = () => onHold()
  node.oncontextmenu = (event) => event.preventDefault()
  return node
}

export class TouchControls {
  private readonly held = new Set<InputAction>()

  constructor(
    private readonly root: HTMLElement,
    private readonly controls: Controls
  ) {
    const reveal = (): void => document.body.classList.add('touched')
    if (matchMedia('(pointer: coarse)').matches) reveal()
    addEventListener('pointerdown', ({ pointerType }) => pointerType === 'touch' && reveal())
  }

  /** As the scene's TouchScreenControls asks. */
  arrange(settings: PBTouchScreenControls | undefined): void {
    show(this.root, settings ?? null, () => {
      // A control that goes while it is held would never be let go.
      for (const button of this.held) this.hold(button, false)
      const { touchInputs = [], mainAction = InputAction.IA_JUMP, hideJoystick, hideCrosshair } = settings ?? {}
      const main = BUTTONS.has(mainAction) ? mainAction : InputAction.IA_JUMP
      const shown = [...new Set([main, ...BUTTONS.keys()])].filter(
        (button) => !touchInputs.some(({ inputAction, hide }) => hide && inputAction === button)
      )
      return [
        ...(hideJoystick ? [] : [this.stick()]),
        ...(hideCrosshair ? [] : [element('div', { className: 'aim' })]),
        element('div', { className: 'buttons' }, ...shown.map((button) => this.button(button, button === main)))
      ]
    })
  }

  private hold(button: InputAction, isDown: boolean): void {
    if (isDown === this.held.has(button)) return
    this.held[isDown ? 'add' : 'delete'](button)
    this.controls[isDown ? 'press' : 'release'](button)
  }

  private button(button: InputAction, isMain: boolean): HTMLElement {
    return follow(element('button', { className: isMain ? 'main' : '' }, BUTTONS.get(button)!), (event) => {
      if (event?.type === 'pointerdown') this.controls.aimAhead()
      this.hold(button, event !== undefined)
    })
  }

  private stick(): HTMLElement {
    const node = element('div', { className: 'stick' })
    return follow(node, (event) => {
      const { left, top, width } = node.getBoundingClientRect()
      const offset = (pixels: number): number => Math.min(Math.max((pixels / width) * 2 - 1, -1), 1)
      const [x, y] = event ? [offset(event.clientX - left), offset(event.clientY - top)] : [0, 0]
      node.style.setProperty('--knob', `${x * 60}%, ${y * 60}%`)
      this.hold(InputAction.IA_RIGHT, x > DEAD_ZONE)
      this.hold(InputAction.IA_LEFT, x < -DEAD_ZONE)
      this.hold(InputAction.IA_BACKWARD, y > DEAD_ZONE)
      this.hold(InputAction.IA_FORWARD, y < -DEAD_ZONE)
    })
  }
}
