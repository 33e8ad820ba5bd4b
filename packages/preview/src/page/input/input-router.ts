/**
 * Decides who owns each pointer, turn of the wheel and key. No other module listens for them.
 *
 * From the front to the back, the owners are the page's panels, the scene's UI, the touch controls and the 3D view. The
 * scene's UI is asked with the world's own hit test. A pointer or a key keeps its owner until it is released, and the
 * browser acts on it only if that owner is a panel, a field or a dropdown.
 */
import type { Point } from '@diorama/world'
import { isTouchScreen } from '../page-settings.js'
import type { Inspector } from '../hud/inspector.js'
import type { ScreenUi } from '../screen/screen-ui.js'
import type { UiHit } from '../screen/ui-hit.js'
import type { Gesture, Start } from './gesture.js'
import { KEYS } from './keys.js'
import type { PlayerInput } from './player-input.js'
import type { TouchControls } from './touch-controls.js'
import { UiGestures } from './ui-gestures.js'

export interface Owners {
  canvas: HTMLCanvasElement
  inspector: Inspector
  ui: ScreenUi
  touchControls: TouchControls
  player: PlayerInput
}

const PANELS = '#inspector, #messages, #help'
const TAKES_TEXT = 'input:not([type=checkbox]), select'
const PRESSING_KEYS = ['Enter', 'NumpadEnter', 'Space']
const PIXELS_PER_LINE = 20

const isIn = ({ target }: Event, selector: string): boolean => target instanceof Element && !!target.closest(selector)
const pointOf = ({ clientX: x, clientY: y }: MouseEvent): Point => ({ x, y })
const dropFocus = (): void => (document.activeElement as HTMLElement | null)?.blur()

export class InputRouter {
  /** By a pointer's id or a key's code. */
  private readonly gestures = new Map<number | string, Gesture>()
  private readonly uiGestures: UiGestures
  /** Whether the browser may act on the pointer that went down last. */
  private isNative = false
  /** Whether a key was used after the last pointer. */
  private usesKeys = false

  constructor(private readonly owners: Owners) {
    this.uiGestures = new UiGestures(owners.ui, owners.player)
  }

  listen(): void {
    const { player } = this.owners
    addEventListener('pointerdown', (event) => this.pointerDown(event))
    addEventListener('pointermove', (event) => this.pointerMove(event))
    addEventListener('pointerup', ({ pointerId }) => this.end(pointerId, false))
    addEventListener('pointercancel', ({ pointerId }) => this.end(pointerId, true))
    // Left alone, a browser would move the focus, and would pass a tap on to any field or dropdown near the finger.
    for (const name of ['mousedown', 'touchstart', 'contextmenu'])
      addEventListener(name, (event) => this.isNative || event.preventDefault(), { passive: false })
    addEventListener('click', (event) => this.click(event))
    // Someone who chose an option with a pointer expects the keys to walk again.
    addEventListener('change', (event) => isIn(event, 'select') && !this.usesKeys && dropFocus())
    addEventListener('wheel', (event) => this.wheel(event), { passive: false })
    addEventListener('keydown', (event) => this.keyDown(event))
    addEventListener('keyup', ({ code }) => this.end(code, false))
    // No release comes once the focus has gone.
    addEventListener('blur', () => this.gestures.forEach((_, id) => this.end(id, true)))
    document.addEventListener('pointerlockchange', () => {
      document.body.classList.toggle('locked', player.isLocked)
      player.point()
    })
    if (isTouchScreen()) this.useTouch()
  }

  private useTouch(): void {
    document.body.classList.add('touched')
    if (this.owners.player.isPointerFree) this.owners.player.point()
  }

  private end(id: number | string, isCancelled: boolean): void {
    this.gestures.get(id)?.end?.(isCancelled)
    this.gestures.delete(id)
  }

  private pointerDown(event: PointerEvent): void {
    const { ui, player } = this.owners
    const start = { ...pointOf(event), isTouch: event.pointerType === 'touch' }
    this.end(event.pointerId, true)
    if (start.isTouch) this.useTouch()
    const isPanel = isIn(event, PANELS)
    const hit = isPanel || player.isLocked ? undefined : ui.hitAt(start)
    this.usesKeys = false
    this.isNative = isPanel || (!hit?.bar && Boolean(hit?.element?.input ?? hit?.element?.dropdown))
    if (!this.isNative) {
      dropFocus()
      // In another page's frame, the keys would otherwise stay with that page.
      window.focus()
      if (event.button === 2) this.toggleLock()
    }
    if (isPanel || event.button !== 0) return
    this.gestures.set(event.pointerId, this.gestureOf(event, start, hit))
  }

  private gestureOf(event: PointerEvent, start: Start, hit: UiHit | undefined): Gesture {
    const { inspector, touchControls, player } = this.owners
    const ofControls = hit ? undefined : touchControls.begin(event.target, start)
    if (ofControls) return ofControls
    if (!this.isNative && inspector.takesClick(event)) return {}
    return hit ? this.uiGestures.begin(hit, start) : player.touchView(start)
  }

  private pointerMove(event: PointerEvent): void {
    const { player } = this.owners
    if (player.isLocked) player.turn(event.movementX, event.movementY)
    this.gestures.get(event.pointerId)?.move?.(pointOf(event))
    if (event.pointerType !== 'touch') player.point(pointOf(event), { x: event.movementX, y: event.movementY })
  }

  private toggleLock(): void {
    if (this.owners.player.isLocked) document.exitPointerLock()
    // A browser refuses for a moment after Escape.
    else void Promise.resolve(this.owners.canvas.requestPointerLock()).catch(() => {})
  }

  private click(event: MouseEvent): void {
    const button = this.owners.ui.buttonOf(event.target)
    // A screen reader clicks with no pointer.
    if (event.detail === 0 && button !== undefined) this.uiGestures.hold(button).end?.(false)
    // A panel's button that kept the focus would take the space bar from the player.
    if (event.detail > 0 && isIn(event, PANELS) && !isIn(event, TAKES_TEXT)) dropFocus()
  }

  private wheel(event: WheelEvent): void {
    const { ui, player } = this.owners
    const scrollers = isIn(event, PANELS) || player.isLocked ? undefined : ui.hitAt(pointOf(event))?.scrollers
    if (!scrollers?.length || event.ctrlKey) return
    const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : PIXELS_PER_LINE
    event.preventDefault()
    this.uiGestures.scroll(scrollers, event.deltaX * unit, event.deltaY * unit)
  }

  private keyDown(event: KeyboardEvent): void {
    const { inspector, ui, player } = this.owners
    const { code, key, repeat, isComposing } = event
    this.usesKeys = true
    if (event.ctrlKey || event.metaKey || event.altKey || isComposing) return
    if (key === 'Escape') return dropFocus()
    if (isIn(event, TAKES_TEXT)) return key === 'Enter' && !repeat ? ui.submit(event.target) : undefined
    const isPressing = PRESSING_KEYS.includes(code)
    if (isPressing && isIn(event, PANELS)) return
    const button = isPressing ? ui.buttonOf(event.target) : undefined
    if (button !== undefined || code in KEYS) {
      event.preventDefault()
      if (this.gestures.has(code)) return
      this.gestures.set(code, button === undefined ? player.press(KEYS[code]) : this.uiGestures.hold(button))
    } else if (code === 'KeyV' && !repeat) player.switchPerson()
    else if (code === 'KeyI' && !repeat) inspector.toggle()
  }
}
