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

export type EventSystemCallback = (event: PBPointerEventsResult) => void

export type EventSystemOptions = {
  button: InputAction
  hoverText?: string
  /** In metres from the player; 10 by default. */
  maxDistance?: number
  /** @deprecated The same as `maxDistance`. */
  maxPlayerDistance?: number
  maxCameraDistance?: number
  showFeedback?: boolean
  showHighlight?: boolean
  priority?: number
}

type Options = Partial<EventSystemOptions>
type Target = { entity: Entity; opts?: Options }

export const getDefaultOpts = (opts: Options = {}): EventSystemOptions => ({ button: InputAction.IA_ANY, ...opts })

/** An entity has one callback for each kind of event: a later one replaces it. It is called at most once a tick. */
export interface PointerEventsSystem {
  onPointerDown(target: Target, callback: EventSystemCallback): void
  /** @deprecated Use `onPointerDown({ entity, opts }, callback)`. */
  onPointerDown(entity: Entity, callback: EventSystemCallback, opts?: Options): void
  onPointerUp(target: Target, callback: EventSystemCallback): void
  /** @deprecated Use `onPointerUp({ entity, opts }, callback)`. */
  onPointerUp(entity: Entity, callback: EventSystemCallback, opts?: Options): void
  onPointerHoverEnter(target: Target, callback: EventSystemCallback): void
  onPointerHoverLeave(target: Target, callback: EventSystemCallback): void
  /** A press and then a release on the entity. */
  onClick(target: Target, callback: EventSystemCallback): void
  /** A press while the player is near, wherever they point. */
  onProximityDown(target: Target, callback: EventSystemCallback): void
  onProximityUp(target: Target, callback: EventSystemCallback): void
  onProximityEnter(target: Target, callback: EventSystemCallback): void
  onProximityLeave(target: Target, callback: EventSystemCallback): void

  removeOnPointerDown(entity: Entity): void
  removeOnPointerUp(entity: Entity): void
  removeOnPointerHoverEnter(entity: Entity): void
  removeOnPointerHoverLeave(entity: Entity): void
  removeOnClick(entity: Entity): void
  removeOnProximityDown(entity: Entity): void
  removeOnProximityUp(entity: Entity): void
  removeOnProximityEnter(entity: Entity): void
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
