import {
  ColliderLayer,
  InputAction,
  type PBPointerEvents_Entry as Entry,
  PointerEventType,
  PointerType,
  type RaycastHit,
  type PBPointerEvents
} from '@diorama/ecs'
import type { Bodies } from './bodies.js'
import { core, ROOT } from './components.js'
import type { RayHit } from './geometry/space.js'
import { nearestPoint } from './math/box.js'
import { distance, equal, normalize, scale, subtract, type Vector, ZERO } from './math/vector.js'
import type { Camera } from './players/camera.js'
import type { Players } from './players/players.js'
import { type Distances, isFor, isInRange, isProximity } from './pointer-rules.js'
import { toRaycastHit } from './raycasts.js'
import type { Replica, Table } from './replica.js'
import type { Point } from './screen/layout.js'
import type { Screen } from './screen/screen.js'

const { PET_UP, PET_DOWN, PET_HOVER_ENTER, PET_HOVER_LEAVE, PET_PROXIMITY_ENTER, PET_PROXIMITY_LEAVE } =
  PointerEventType
const { IA_POINTER } = InputAction

/** In metres. The pointer reaches no further, whatever range an entry gives. */
const POINTER_REACH = 200

/** An entity that is listening, with those of its entries that are in range. */
export interface Target {
  entity: number
  entries: Entry[]
  hit: RaycastHit
}

/** The local player's pointer and buttons: who hears of a press, a hover or an approach. */
export class Pointer {
  /** What the pointer is over, if that is listening and in range. */
  hovered: Target | undefined
  /** Set by a real mouse, in pixels from the bottom left. The next step tells the scene. */
  mouse: { screenCoordinates: Point; screenDelta: Point } | undefined
  private sentMouse: Pointer['mouse']
  private nearby = new Map<number, Target>()
  private readonly proximityListeners = new Set<number>()
  private readonly queue: [InputAction, PointerEventType][] = []
  /** Which entity took each held button's press. */
  private readonly pressedOn = new Map<InputAction, number>()
  /** The element whose UiInputBinding is being pressed, and the buttons that it holds down. */
  private bound: { entity: number; buttons: InputAction[] } | undefined
  /** The elements that are held down without the pointer, each with the buttons that it holds. */
  private readonly heldElements = new Map<number, InputAction[]>()
  /** Those of them whose press the scene heard. It must hear the release too, even if the element has gone. */
  private readonly pressedElements = new Set<number>()
  private readonly elementQueue: [entity: number, isDown: boolean][] = []
  private sentDirection = ZERO
  private readonly listeners: Table<PBPointerEvents>

  constructor(
    private readonly replica: Replica,
    private readonly bodies: Bodies,
    private readonly players: Players,
    private readonly camera: Camera,
    private readonly screen: Screen,
    private readonly isPlayerInScene: () => boolean
  ) {
    this.listeners = replica.table(core.PointerEvents).watch((entity, component) => {
      if (component?.pointerEvents.some(isProximity)) this.proximityListeners.add(entity)
      else this.proximityListeners.delete(entity)
    })
  }

  press(button: InputAction): void {
    if (button === InputAction.IA_ANY || InputAction[button] === undefined || typeof button !== 'number') {
      throw new Error(`${InputAction[button] ?? button} is not a button. Give one such as InputAction.IA_POINTER.`)
    }
    const { held, local } = this.players
    if (held.has(button)) return
    held.add(button)
    if (button === InputAction.IA_JUMP) local.jump()
    this.queue.push([button, PET_DOWN])
  }

  release(button: InputAction): void {
    if (this.players.held.delete(button)) this.queue.push([button, PET_UP])
  }

  /** Presses or releases an element of the screen wherever the pointer is, as a key or a second finger does. @unpublished */
  hold(entity: number, isDown: boolean): void {
    this.elementQueue.push([entity, isDown])
  }

  entriesOf(entity: number): Entry[] {
    return this.listeners.get(entity)?.pointerEvents ?? []
  }

  /** The nearest collider that stops the pointer, on a ray from the camera. */
  cast(direction = this.camera.direction): RayHit | undefined {
    const query = { origin: this.camera.position, direction, maxDistance: POINTER_REACH }
    return this.bodies.colliders.castRay(
      { ...query, accepts: ({ layers }) => (layers & ColliderLayer.CL_POINTER) !== 0 },
      'nearest'
    )[0]
  }

  /** The pointer's range counts from the head, and that of proximity from the feet. */
  distancesTo(point: Vector, byProximity = false): Distances {
    const { position, eyes } = this.players.local
    return { player: distance(point, byProximity ? position : eyes), camera: distance(point, this.camera.position) }
  }

  update(): void {
    const { direction } = this.camera
    if (!equal(direction, this.sentDirection) || this.mouse !== this.sentMouse) {
      this.replica.put(ROOT, core.PrimaryPointerInfo, {
        ...(this.sentMouse = this.mouse),
        pointerType: PointerType.POT_MOUSE,
        worldRayDirection: (this.sentDirection = direction)
      })
    }
    this.updateHover(direction)
    this.updateProximity()
    this.updateBinding()
    this.updateHeldElements()
    for (const [button, type] of this.queue.splice(0)) this.deliver(button, type)
  }

  /** A press on a bound element holds its buttons, until the press ends, leaves it, or finds other buttons there. */
  private updateBinding(): void {
    const { screen, bound, queue } = this
    const entity = screen.cursor && this.hovered?.entity
    const buttons = (entity === undefined ? [] : this.boundTo(entity)).filter((button) => button !== IA_POINTER)
    const isPressed = queue.some(([button, type]) => button === IA_POINTER && type === PET_DOWN)
    const isStillHeld = entity === bound?.entity && this.players.held.has(IA_POINTER)
    if (bound && isStillHeld && String(buttons) === String(bound.buttons)) return
    for (const button of bound?.buttons ?? []) this.release(button)
    this.bound = buttons.length > 0 && (isPressed || isStillHeld) ? { entity: entity!, buttons } : undefined
    for (const button of this.bound?.buttons ?? []) this.press(button)
  }

  private boundTo(entity: number): InputAction[] {
    return this.screen.buttonsOf(entity).filter((button) => button in InputAction && button !== InputAction.IA_ANY)
  }

  /** An element lets its buttons go as soon as it is hidden or is bound to others. */
  private updateHeldElements(): void {
    const { heldElements, screen } = this
    const isDisplayed = (entity: number): boolean => screen.elements.some((placed) => placed.entity === entity)
    const bind = (entity: number, buttons: InputAction[]): void => {
      const before = heldElements.get(entity) ?? []
      if (String(before) !== String(buttons)) for (const button of before) this.release(button)
      for (const button of buttons) this.press(button)
      heldElements.set(entity, buttons)
    }
    for (const [entity, isDown] of this.elementQueue.splice(0)) {
      if (isDown === heldElements.has(entity) || (isDown && !isDisplayed(entity))) continue
      const target = this.elementTarget(entity)!
      const type = isDown ? PET_DOWN : PET_UP
      if (target.entries.length > 0 && isDisplayed(entity)) this.report(target, IA_POINTER, type)
      else if (!isDown && this.pressedElements.has(entity)) this.report(undefined, IA_POINTER, type)
      this.pressedElements[isDown && target.entries.length > 0 ? 'add' : 'delete'](entity)
      bind(entity, isDown ? this.boundTo(entity) : [])
      if (!isDown) heldElements.delete(entity)
    }
    for (const entity of heldElements.keys()) bind(entity, isDisplayed(entity) ? this.boundTo(entity) : [])
  }

  private targetAt(hit: RayHit, direction: Vector, byProximity: boolean): Target | undefined {
    const distances = this.distancesTo(hit.position, byProximity)
    const entries = this.entriesOf(hit.entity).filter(
      (entry) => isProximity(entry) === byProximity && isInRange(entry, distances)
    )
    const origin = byProximity ? this.players.local.position : this.camera.position
    return entries.length > 0 ? { entity: hit.entity, entries, hit: toRaycastHit(hit, origin, direction) } : undefined
  }

  /** The screen has no ranges, and no place in the scene. */
  private elementTarget(entity: number | undefined): Target | undefined {
    if (entity === undefined) return
    const hit = toRaycastHit({ entity, position: ZERO, normal: ZERO, distance: 0 }, ZERO, ZERO)
    return { entity, entries: this.entriesOf(entity), hit }
  }

  private updateHover(direction: Vector): void {
    const { cursor } = this.screen
    const hit = this.listeners.size > 0 && !cursor ? this.cast() : undefined
    const before = this.hovered
    this.hovered = cursor
      ? this.elementTarget(this.screen.elementAt(cursor))
      : hit && this.targetAt(hit, direction, false)
    this.notice(
      before?.entity === this.hovered?.entity ? [before, this.hovered] : [before],
      PET_HOVER_ENTER,
      PET_HOVER_LEAVE
    )
    if (before?.entity !== this.hovered?.entity)
      this.notice([undefined, this.hovered], PET_HOVER_ENTER, PET_HOVER_LEAVE)
  }

  private updateProximity(): void {
    const before = this.nearby
    if (before.size === 0 && this.proximityListeners.size === 0) return
    this.nearby = new Map()
    const feet = this.players.local.position
    for (const entity of this.proximityListeners) {
      if (this.bodies.presenceOf(entity)?.isOn === false) continue
      const position = nearestPoint(this.bodies.extentsOf(entity), feet)
      const direction = normalize(subtract(position, feet))
      const target = this.targetAt(
        { entity, position, normal: scale(direction, -1), distance: distance(position, feet) },
        direction,
        true
      )
      if (target) this.nearby.set(entity, target)
    }
    for (const entity of new Set([...before.keys(), ...this.nearby.keys()])) {
      this.notice([before.get(entity), this.nearby.get(entity)], PET_PROXIMITY_ENTER, PET_PROXIMITY_LEAVE)
    }
  }

  /** Reports one entity's coming into the range of its `enter` entry, and its going out of that of its `leave` entry. */
  private notice([before, now]: (Target | undefined)[], enter: PointerEventType, leave: PointerEventType): void {
    const has = (target: Target | undefined, type: PointerEventType): boolean =>
      target?.entries.some((entry) => entry.eventType === type) ?? false
    // These carry a real button, since listeners miss a result that says "any".
    const buttonFor = (target: Target, type: PointerEventType): InputAction => {
      const wanted = target.entries.find((entry) => entry.eventType === type)?.eventInfo?.button
      return wanted === undefined || wanted === InputAction.IA_ANY ? InputAction.IA_POINTER : wanted
    }
    const stillListens = before && this.entriesOf(before.entity).some((entry) => entry.eventType === leave)
    if (stillListens && has(before, leave) && !has(now, leave)) this.report(before, buttonFor(before, leave), leave)
    if (now && has(now, enter) && !has(before, enter)) this.report(now, buttonFor(now, enter), enter)
  }

  /** To what the pointer is over; failing that to what is near, by priority and distance; failing that to the root. */
  private deliver(button: InputAction, type: PointerEventType): void {
    const priorityOf = ({ entries }: Target): number =>
      Math.max(...entries.map((entry) => (isFor(entry, type, button) ? (entry.eventInfo?.priority ?? 0) : -1)))
    const nearby = [...this.nearby.values()].sort(
      (a, b) => priorityOf(b) - priorityOf(a) || a.hit.length - b.hit.length
    )
    // A release also goes to the entity that took the press, which makes the two a click.
    const takes = (target: Target): boolean =>
      priorityOf(target) >= 0 || (type === PET_UP && this.pressedOn.get(button) === target.entity)
    const target = (this.hovered ? [this.hovered, ...nearby] : nearby).find(takes)
    const endsHeardPress = this.pressedOn.delete(button)
    if (!target && !endsHeardPress && !this.isPlayerInScene()) return
    if (type === PET_DOWN) this.pressedOn.set(button, target?.entity ?? ROOT)
    this.report(target, button, type)
  }

  private report(target: Target | undefined, button: InputAction, state: PointerEventType): void {
    this.replica.append(target?.entity ?? ROOT, core.PointerEventsResult, {
      button,
      state,
      hit: target?.hit,
      tickNumber: this.replica.tickNumber
    })
  }
}
