/** Turns keys, the mouse and touches on the picture into a player's actions. */
import { InputAction } from '@diorama/ecs'
import type { Action } from '@diorama/host'
import type { CameraRig } from '../stage/camera-rig.js'

/** By `KeyboardEvent.code`. The first for an action is the one that a hint shows. */
const KEYS: Record<string, InputAction> = {
  KeyW: InputAction.IA_FORWARD,
  KeyS: InputAction.IA_BACKWARD,
  KeyA: InputAction.IA_LEFT,
  KeyD: InputAction.IA_RIGHT,
  ArrowUp: InputAction.IA_FORWARD,
  ArrowDown: InputAction.IA_BACKWARD,
  ArrowLeft: InputAction.IA_LEFT,
  ArrowRight: InputAction.IA_RIGHT,
  Space: InputAction.IA_JUMP,
  KeyE: InputAction.IA_PRIMARY,
  KeyF: InputAction.IA_SECONDARY,
  Digit1: InputAction.IA_ACTION_3,
  Digit2: InputAction.IA_ACTION_4,
  Digit3: InputAction.IA_ACTION_5,
  Digit4: InputAction.IA_ACTION_6,
  ShiftLeft: InputAction.IA_MODIFIER,
  ShiftRight: InputAction.IA_MODIFIER,
  KeyC: InputAction.IA_WALK
}
const RADIANS_PER_PIXEL = 0.003
/** A finger that moves less than this taps. */
const TAP_PIXELS = 8
const PIXELS_PER_LINE = 20

export const keyNameOf = (button: InputAction): string =>
  Object.keys(KEYS)
    .find((code) => KEYS[code] === button)
    ?.replace(/^Key|^Digit|Left$/, '') ?? 'Click'

export interface Listeners {
  tell(action: Action): void
  onInspectorKey(): void
  /** Tells whether the inspector has taken the click. */
  takesClick(event: PointerEvent): boolean
}

export class Controls {
  /** A drag that begins over the scene's UI belongs to it. */
  isOverUi = false
  private readonly held = new Set<InputAction>()
  private isThird = false
  private isDragging = false
  /** The finger that is on the picture, where it last was, and how far it has come. */
  private finger: { id: number; x: number; y: number; travel: number } | undefined

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly rig: CameraRig,
    private readonly listeners: Listeners
  ) {
    addEventListener('keydown', (event) => this.keyDown(event))
    addEventListener('keyup', ({ code }) => this.release(KEYS[code]))
    // No key-up comes once the focus has gone.
    addEventListener('blur', () => this.held.forEach((button) => this.release(button)))
    canvas.addEventListener('pointerdown', (event) => this.pointerDown(event))
    addEventListener('pointermove', (event) => this.pointerMove(event))
    for (const name of ['pointerup', 'pointercancel'] as const) addEventListener(name, (event) => this.pointerUp(event))
    canvas.addEventListener('wheel', ({ clientX: x, clientY: y, deltaX, deltaY, deltaMode }) => {
      const unit = deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : PIXELS_PER_LINE
      listeners.tell({ type: 'scroll', x, y, dx: deltaX * unit, dy: deltaY * unit })
    })
    canvas.addEventListener('contextmenu', (event) => event.preventDefault())
    document.addEventListener('pointerlockchange', () => {
      document.body.classList.toggle('locked', this.isLocked)
      this.aimAhead()
    })
  }

  private get isLocked(): boolean {
    return document.pointerLockElement === this.canvas
  }

  private keyDown(event: KeyboardEvent): void {
    const { code, target, repeat, ctrlKey, metaKey, altKey } = event
    if (ctrlKey || metaKey || altKey || (target as Element).matches('input:not([type=checkbox]), select')) return
    if (code in KEYS) {
      event.preventDefault()
      this.press(KEYS[code])
    } else if (code === 'KeyV' && !repeat) {
      this.listeners.tell({ type: 'person', isThird: (this.isThird = !this.isThird) })
    } else if (code === 'KeyI' && !repeat) {
      this.listeners.onInspectorKey()
    }
  }

  private pointerDown(event: PointerEvent): void {
    if (event.pointerType === 'touch') {
      if (this.finger || this.listeners.takesClick(event)) return
      this.finger = { id: event.pointerId, x: event.clientX, y: event.clientY, travel: 0 }
      this.point(event)
    } else if (event.button === 2) {
      if (this.isLocked) document.exitPointerLock()
      // A browser refuses for a moment after Escape.
      else void Promise.resolve(this.canvas.requestPointerLock()).catch(() => {})
    } else if (event.button === 0 && !this.listeners.takesClick(event)) {
      this.isDragging = !this.isOverUi
      this.point(event)
      this.press(InputAction.IA_POINTER)
    }
  }

  private pointerMove(event: PointerEvent): void {
    if (event.pointerType === 'touch') return this.fingerMove(event)
    if (this.isLocked || this.isDragging) this.turn(event.movementX, event.movementY)
    this.point(event)
  }

  /** A drag looks around, or scrolls if it began on the scene's UI. */
  private fingerMove({ pointerId, clientX, clientY }: PointerEvent): void {
    const { finger } = this
    if (pointerId !== finger?.id) return
    const [dx, dy] = [clientX - finger.x, clientY - finger.y]
    if (this.isOverUi) this.listeners.tell({ type: 'scroll', x: finger.x, y: finger.y, dx: -dx, dy: -dy })
    else this.turn(dx, dy)
    Object.assign(finger, { x: clientX, y: clientY, travel: finger.travel + Math.hypot(dx, dy) })
  }

  /** A finger presses only as it lifts, since until then it may be the start of a drag. */
  private pointerUp({ type, pointerType, pointerId }: PointerEvent): void {
    const { finger } = this
    if (pointerType === 'touch') {
      if (pointerId !== finger?.id) return
      if (type === 'pointerup' && finger.travel < TAP_PIXELS) this.press(InputAction.IA_POINTER)
      this.finger = undefined
    }
    this.isDragging = false
    this.release(InputAction.IA_POINTER)
  }

  private turn(right: number, down: number): void {
    const { rig } = this
    if (rig.turn(right * RADIANS_PER_PIXEL, down * RADIANS_PER_PIXEL))
      this.listeners.tell({ type: 'look', pitch: rig.view.pitch, yaw: rig.view.yaw })
  }

  /** Puts the pointer in the middle of the picture. */
  aimAhead(): void {
    this.point({ clientX: innerWidth / 2, clientY: innerHeight / 2, movementX: 0, movementY: 0 })
  }

  private point(event: Pick<MouseEvent, 'clientX' | 'clientY' | 'movementX' | 'movementY'>): void {
    const { clientX: x, clientY: y, movementX: dx, movementY: dy } = event
    const { isLocked } = this
    document.body.style.setProperty('--mouse', isLocked ? '50vw, 50vh' : `${x}px, ${y}px`)
    this.listeners.tell({ type: 'mouse', x, y, dx, dy, isLocked })
  }

  press(button: InputAction): void {
    if (!this.held.has(button)) this.listeners.tell({ type: 'press', button })
    this.held.add(button)
  }

  release(button: InputAction): void {
    if (this.held.delete(button)) this.listeners.tell({ type: 'release', button })
  }
}
