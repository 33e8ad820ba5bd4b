import type { IEngine } from '../engine/engine-types.js'
import type { Entity } from '../engine/entity.js'
import { PointerEvents } from '../generated/components.js'
import {
  InputAction,
  InteractionType,
  type PBPointerEvents_Entry,
  type PBPointerEventsResult,
  PointerEventType
} from '../generated/messages.js'
import { coreOf, createEntityMap } from './core-of.js'
import { feedOf, type IInputSystem } from './input.js'

/** Is given the event, with its button and with what the pointer hit. */
export type EventSystemCallback = (event: PBPointerEventsResult) => void

/** Which button an entity listens to, from how far, and what a player sees on pointing at it. */
export type EventSystemOptions = {
  /** The button that counts. It is `IA_ANY` by default, so give `IA_POINTER` for clicks alone. */
  button: InputAction
  /** The hint that is shown while the player points at the entity. Explorers show "Interact" by default. */
  hoverText?: string
  /** How near the player must be, in metres. It is 10 unless this or `maxCameraDistance` is given. */
  maxDistance?: number
  /** @deprecated The same as `maxDistance`. */
  maxPlayerDistance?: number
  /** How near the camera must be, in metres. With `maxDistance` too, meeting either is enough. */
  maxCameraDistance?: number
  /** False hides both the hint and the outline. The callback is still called. */
  showFeedback?: boolean
  /** False hides the outline round the entity, and keeps the hint. */
  showHighlight?: boolean
  /** Decides between entities that could take the same event: the highest gets it. It is 0 by default. */
  priority?: number
}

type Options = Partial<EventSystemOptions>
type Target = {
  /** The entity to listen to. The pointer finds it only through a collider on the `CL_POINTER` layer. */
  entity: Entity
  /** The button, the hint and the range. By default any button counts, within 10 m. */
  opts?: Options
}

/** Completes the options of a pointer callback: the button is `IA_ANY` unless one is given. */
export const getDefaultOpts = (opts: Options = {}): EventSystemOptions => ({ button: InputAction.IA_ANY, ...opts })

/** An entity has one callback for each kind of event: a later one replaces it. It is called at most once a tick. */
export interface PointerEventsSystem {
  /**
   * Calls back when the player presses a button while pointing at the entity, from within 10 m by default. The entity
   * needs a collider: a MeshCollider, or a model that has one. A later call replaces the entity's callback, even for
   * another button.
   *
   * @example
   * ```ts
   * import {
   *   AudioSource,
   *   engine,
   *   InputAction,
   *   MeshCollider,
   *   MeshRenderer,
   *   pointerEventsSystem
   * } from '@dcl/sdk/ecs'
   *
   * const bell = engine.addEntity()
   * MeshRenderer.setBox(bell)
   * MeshCollider.setBox(bell)
   * pointerEventsSystem.onPointerDown(
   *   { entity: bell, opts: { button: InputAction.IA_POINTER, hoverText: 'Ring' } },
   *   () => AudioSource.playSound(bell, 'sounds/bell.mp3')
   * )
   * ```
   */
  onPointerDown(target: Target, callback: EventSystemCallback): void
  /** @deprecated Use `onPointerDown({ entity, opts }, callback)`. */
  onPointerDown(entity: Entity, callback: EventSystemCallback, opts?: Options): void
  /** Calls back when the player releases a button while pointing at the entity, which needs a collider. */
  onPointerUp(target: Target, callback: EventSystemCallback): void
  /** @deprecated Use `onPointerUp({ entity, opts }, callback)`. */
  onPointerUp(entity: Entity, callback: EventSystemCallback, opts?: Options): void
  /** Calls back once when the pointer comes on to the entity's collider. */
  onPointerHoverEnter(target: Target, callback: EventSystemCallback): void
  /** Calls back once when the pointer goes off the entity's collider. */
  onPointerHoverLeave(target: Target, callback: EventSystemCallback): void
  /** Calls back when a button is released on the entity, after it was pressed there. */
  onClick(target: Target, callback: EventSystemCallback): void
  /** Calls back when a button is pressed while the player is near the entity, without pointing at it. */
  onProximityDown(target: Target, callback: EventSystemCallback): void
  /** Calls back when a button is released while the player is near the entity, without pointing at it. */
  onProximityUp(target: Target, callback: EventSystemCallback): void
  /** Calls back once when the player comes within the entity's range. */
  onProximityEnter(target: Target, callback: EventSystemCallback): void
  /** Calls back once when the player goes out of the entity's range. */
  onProximityLeave(target: Target, callback: EventSystemCallback): void

  /** Drops the entity's `onPointerDown` callback, and its hint. */
  removeOnPointerDown(entity: Entity): void
  /** Drops the entity's `onPointerUp` callback, and its hint. */
  removeOnPointerUp(entity: Entity): void
  /** Drops the entity's `onPointerHoverEnter` callback, if it has one. */
  removeOnPointerHoverEnter(entity: Entity): void
  /** Drops the entity's `onPointerHoverLeave` callback, if it has one. */
  removeOnPointerHoverLeave(entity: Entity): void
  /** Drops the entity's `onClick` callback, and its hint. */
  removeOnClick(entity: Entity): void
  /** Drops the entity's `onProximityDown` callback, and its hint. */
  removeOnProximityDown(entity: Entity): void
  /** Drops the entity's `onProximityUp` callback, and its hint. */
  removeOnProximityUp(entity: Entity): void
  /** Drops the entity's `onProximityEnter` callback, if it has one. */
  removeOnProximityEnter(entity: Entity): void
  /** Drops the entity's `onProximityLeave` callback, if it has one. */
  removeOnProximityLeave(entity: Entity): void
}

interface Kind {
  name: string
  eventType: PointerEventType
  interactionType: InteractionType
}

interface Handler {
  kind: Kind
  button: InputAction
  callback: EventSystemCallback
  /** What this handler added to the entity's PointerEvents. */
  entry: PBPointerEvents_Entry
}

const CLICK = 'Click'
const KINDS: [name: string, PointerEventType, InteractionType][] = [
  ['PointerDown', PointerEventType.PET_DOWN, InteractionType.CURSOR],
  ['PointerUp', PointerEventType.PET_UP, InteractionType.CURSOR],
  ['PointerHoverEnter', PointerEventType.PET_HOVER_ENTER, InteractionType.CURSOR],
  ['PointerHoverLeave', PointerEventType.PET_HOVER_LEAVE, InteractionType.CURSOR],
  [CLICK, PointerEventType.PET_DOWN, InteractionType.CURSOR],
  ['ProximityDown', PointerEventType.PET_DOWN, InteractionType.PROXIMITY],
  ['ProximityUp', PointerEventType.PET_UP, InteractionType.PROXIMITY],
  ['ProximityEnter', PointerEventType.PET_PROXIMITY_ENTER, InteractionType.PROXIMITY],
  ['ProximityLeave', PointerEventType.PET_PROXIMITY_LEAVE, InteractionType.PROXIMITY]
]

/** Makes a `pointerEventsSystem` for another engine than the scene's. The input system must be of that engine. */
export function createPointerEventsSystem(engine: IEngine, inputSystem: IInputSystem): PointerEventsSystem {
  const pointerEvents = PointerEvents(engine)
  const core = coreOf(engine)
  const feed = feedOf(inputSystem)
  /** `order` keeps callbacks in the order in which their entities were first given one. */
  const targets = createEntityMap<{ order: number; handlers: Handler[] }>(engine)
  let targetsSeen = 0

  function remove(entity: Entity, kind: Kind): void {
    const target = targets.get(entity)
    const handler = target?.handlers.find((each) => each.kind === kind)
    if (!target || !handler) return
    target.handlers = target.handlers.filter((each) => each !== handler)
    const component = pointerEvents.getMutableOrNull(entity)
    if (!component) return
    const entries = component.pointerEvents
    // The entry is a copy if the component has been replaced since, by the scene or by another replica.
    const signature = ({ eventType, interactionType, eventInfo }: PBPointerEvents_Entry): string =>
      [eventType, interactionType, eventInfo?.button, eventInfo?.hoverText].join()
    const index = entries.includes(handler.entry)
      ? entries.indexOf(handler.entry)
      : entries.map(signature).lastIndexOf(signature(handler.entry))
    component.pointerEvents = entries.filter((_, i) => i !== index)
  }

  function add(kind: Kind, entity: Entity, callback: EventSystemCallback, opts?: Options): void {
    if (typeof callback !== 'function') throw new Error(`on${kind.name} needs a function as its second argument.`)
    remove(entity, kind)
    const eventInfo = getDefaultOpts(opts)
    const entry = { eventType: kind.eventType, eventInfo, interactionType: kind.interactionType }
    pointerEvents.getOrCreateMutable(entity).pointerEvents.push(entry)
    if (!pointerEvents.has(entity)) return
    const target = targets.get(entity) ?? { order: targetsSeen++, handlers: [] }
    target.handlers = [...target.handlers, { kind, button: eventInfo.button ?? InputAction.IA_ANY, callback, entry }]
    targets.set(entity, target)
  }

  function dispatch(entity: Entity): void {
    const target = targets.get(entity)!
    const eventFor = ({ kind, button }: Handler): PBPointerEventsResult | null | undefined =>
      kind.name === CLICK
        ? inputSystem.getClick(button, entity)?.up
        : inputSystem.getInputCommand(button, kind.eventType, entity)
    // A result does not say whether cursor or proximity caused it, so the handlers of both get it.
    for (const handler of target.handlers) {
      const event = eventFor(handler)
      if (!event || !target.handlers.includes(handler)) continue
      core.faults.call(handler.callback, event, `the on${handler.kind.name} callback of entity ${entity}`)
    }
  }

  feed.listeners.push(
    core.systems.addSleeping('pointer events', () => {
      const entities = [...feed.entities.keys()].filter((entity) => targets.has(entity))
      for (const entity of entities.sort((a, b) => targets.get(a)!.order - targets.get(b)!.order)) {
        if (!core.isDead(entity)) dispatch(entity)
      }
    })
  )

  const system: Record<string, unknown> = {}
  for (const [name, eventType, interactionType] of KINDS) {
    const kind = { name, eventType, interactionType }
    system[`on${name}`] = (target: Target | Entity, callback: EventSystemCallback, opts?: Options): void =>
      typeof target === 'object' && target
        ? add(kind, target.entity, callback, target.opts)
        : add(kind, target, callback, opts)
    system[`removeOn${name}`] = (entity: Entity): void => remove(entity, kind)
  }
  return system as unknown as PointerEventsSystem
}
