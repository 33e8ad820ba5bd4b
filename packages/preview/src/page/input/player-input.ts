/** The player's buttons, pointer and view, as the scene's world is told of them. */
import { InputAction } from '@diorama/ecs'
import type { Action } from '@diorama/host'
import type { Point } from '@diorama/world'
import { canvasScale } from '../display.js'
import type { Hints } from '../hud/hints.js'
import type { CameraRig } from '../stage/camera-rig.js'
import { both, dragFrom, type Gesture, pressOrDrag, type Start } from './gesture.js'

const RADIANS_PER_PIXEL = 0.003
const NO_MOVE = { x: 0, y: 0 }

export class PlayerInput {
  /** How many keys and fingers hold each button. */
  private readonly holders = new Map<InputAction, number>()
  private isThird = false

  constructor(
    private readonly rig: CameraRig,
    private readonly hints: Hints,
    readonly tell: (action: Action) => void
  ) {
    tell({ type: 'person', isThird: false, isRaised: true })
  }

  get isLocked(): boolean {
    return document.pointerLockElement !== null
  }

  /** The world has one pointer, which one finger at a time can press. */
  get isPointerFree(): boolean {
    return !this.holders.has(InputAction.IA_POINTER)
  }

  switchPerson(): void {
    this.tell({ type: 'person', isThird: (this.isThird = !this.isThird), isRaised: true })
  }

  /** Holds a button down until the gesture ends. */
  press(button: InputAction): Gesture {
    const { holders } = this
    if (!holders.has(button)) this.tell({ type: 'press', button })
    holders.set(button, (holders.get(button) ?? 0) + 1)
    return {
      end: () => {
        holders.set(button, holders.get(button)! - 1)
        if (holders.get(button) === 0 && holders.delete(button)) this.tell({ type: 'release', button })
      }
    }
  }

  /** Moves the pointer. Without a point, it aims where the crosshair is. */
  point(at?: Point, moved: Point = NO_MOVE): void {
    const { isLocked } = this
    const scale = canvasScale()
    const [x, y, dx, dy] = [at?.x ?? 0, at?.y ?? 0, moved.x, moved.y].map((pixels) => pixels * scale)
    this.hints.follow(isLocked ? undefined : at)
    this.tell({ type: 'mouse', x, y, dx, dy, isLocked, followsFov: true, ...(!at && { isCentred: true }) })
  }

  /** Presses the pointer at a point, on whatever the world finds there. A finger takes the pointer along until it lifts. */
  click(start: Start): Gesture {
    if (!this.isPointerFree) return {}
    this.point(start)
    const press = this.press(InputAction.IA_POINTER)
    if (!start.isTouch) return press
    let last: Point = start
    return both(press, {
      move: (to) => {
        this.point(to, { x: to.x - last.x, y: to.y - last.y })
        last = to
      },
      end: () => this.point()
    })
  }

  /** A pointer on the 3D view. Where a drag cannot turn the view, it has nothing to wait for. */
  touchView(start: Start): Gesture {
    if (this.isLocked || !this.rig.canTurn) return this.click(start)
    const look = (): Gesture => dragFrom(start, (dx, dy) => this.turn(dx, dy))
    return pressOrDrag(start, () => both(this.click(start), look()), look)
  }

  turn(right: number, down: number): void {
    const { rig } = this
    if (!rig.canTurn) return
    rig.turn(right * RADIANS_PER_PIXEL, down * RADIANS_PER_PIXEL)
    this.tell({ type: 'look', pitch: rig.view.pitch, yaw: rig.view.yaw })
  }
}
