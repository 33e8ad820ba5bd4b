import { PointerEventsResult } from '../components/pointer-events-result.js'
import { storeOf } from '../engine/definitions.js'
import type { IEngine } from '../engine/engine-types.js'
import type { Entity } from '../engine/entity.js'
import { InputAction, type PBPointerEventsResult, PointerEventType } from '../generated/messages.js'
import { coreOf } from './core-of.js'

/** Each question is about this tick. Without an entity, it is about input anywhere. */
export type IInputSystem = {
  /**
   * Tells whether this event of this button happened in this tick: on the entity if one is given, or else anywhere. An
   * entity only gets the events that its PointerEvents list.
   */
  isTriggered: (inputAction: InputAction, pointerEventType: PointerEventType, entity?: Entity) => boolean
  /** Tells whether the button is being held down. It stays true from the press until the release. */
  isPressed: (inputAction: InputAction) => boolean
  /** Returns the event that `isTriggered` asks about, with what the pointer hit, or null. */
  getInputCommand: (
    inputAction: InputAction,
    pointerEventType: PointerEventType,
    entity?: Entity
  ) => PBPointerEventsResult | null
  /** Whether the button was released, after a press on the same entity. */
  isClicked: (inputAction: InputAction, entity?: Entity) => boolean
  /** Another name for `isClicked`. */
  wasJustClicked: (inputAction: InputAction, entity?: Entity) => boolean
  /** Returns the press and the release of a click that ended in this tick, or null. */
  getClick: (inputAction: InputAction, entity?: Entity) => Click | null
}

type Click = {
  /** The release, which happened in this tick. */
  up: PBPointerEventsResult
  /** The press before it, which may be many ticks old. */
  down: PBPointerEventsResult
}

/** Before any system that might ask. */
const PRIORITY = 1 << 20

/** What the pointer system needs of an input system. */
interface InputFeed {
  /** Has the entities with events in this tick. */
  readonly entities: ReadonlyMap<Entity, unknown>
  /** Called in each tick that has events. */
  readonly listeners: (() => void)[]
}

const feeds = /* @__PURE__ */ new WeakMap<IInputSystem, InputFeed>()

export function feedOf(inputSystem: IInputSystem): InputFeed {
  const feed = feeds.get(inputSystem)
  if (!feed) throw new Error('This is not an input system. Make one with createInputSystem(engine).')
  return feed
}

/** Makes an `inputSystem` for another engine than the scene's. */
export function createInputSystem(engine: IEngine): IInputSystem {
  const results = storeOf(PointerEventsResult(engine))
  const arrived = new Set<Entity>()
  /** This tick's events, newest first for each entity. */
  const fresh = new Map<Entity, PBPointerEventsResult[]>()
  /** The last press or release of each button. */
  const buttons = new Map<InputAction, PBPointerEventsResult>()
  /** Renderers stamp each tick's events higher than all before, so an event no higher than this is old. */
  let seenUpTo = 0
  /** Scenes ask about each of hundreds of entities in every tick, and a variable is quicker to read than a map's size. */
  let hasEvents = false

  const feed: InputFeed = { entities: fresh, listeners: [] }
  const wake = coreOf(engine).systems.addSleeping('input', collect, PRIORITY)
  results.watchers.push((entity) => {
    arrived.add(entity)
    wake()
  })

  function collect(): void {
    fresh.clear()
    const floor = seenUpTo
    const rank = (entity: Entity): number => results.live.get(entity)?.rank ?? 0
    for (const entity of [...arrived].sort((a, b) => rank(a) - rank(b))) {
      const events = results.valuesOf(entity).filter((event) => event.timestamp > floor)
      for (const event of events) {
        const { button, state, timestamp } = event
        seenUpTo = Math.max(seenUpTo, timestamp)
        const isButton = state === PointerEventType.PET_DOWN || state === PointerEventType.PET_UP
        if (isButton && timestamp >= (buttons.get(button)?.timestamp ?? 0)) buttons.set(button, event)
      }
      if (events.length > 0) fresh.set(entity, events.reverse())
    }
    arrived.clear()
    hasEvents = fresh.size > 0
    if (!hasEvents) return
    for (const listener of feed.listeners) listener()
    // To forget these events on the next tick.
    wake()
  }

  /** For `IA_ANY`, the newest event of the lowest-numbered real button. */
  function findOn(entity: Entity, action: InputAction, type: PointerEventType): PBPointerEventsResult | null {
    let found: PBPointerEventsResult | null = null
    for (const event of fresh.get(entity) ?? []) {
      if (event.state !== type) continue
      const matches = action === InputAction.IA_ANY ? event.button !== InputAction.IA_ANY : event.button === action
      if (matches && (!found || event.button < found.button)) found = event
    }
    return found
  }

  function getInputCommand(action: InputAction, type: PointerEventType, entity?: Entity): PBPointerEventsResult | null {
    if (!hasEvents) return null
    if (entity) return findOn(entity, action, type)
    for (const events of fresh.values()) {
      for (const event of events)
        if (event.state === type && (action === InputAction.IA_ANY || event.button === action)) return event
    }
    return null
  }

  function getClick(action: InputAction, entity?: Entity): Click | null {
    for (const target of entity === undefined ? fresh.keys() : [entity]) {
      const up = findOn(target, action, PointerEventType.PET_UP)
      if (!up) continue
      const history = results.valuesOf(target)
      const earlier = history.slice(0, history.indexOf(up)).reverse()
      const down = earlier.find((event) => event.button === up.button && event.state === PointerEventType.PET_DOWN)
      if (down) return { up, down }
    }
    return null
  }

  const isClicked = (action: InputAction, entity?: Entity): boolean => getClick(action, entity) !== null
  const inputSystem: IInputSystem = {
    getInputCommand,
    getClick,
    isClicked,
    wasJustClicked: isClicked,
    isTriggered: (action, type, entity) => hasEvents && getInputCommand(action, type, entity) !== null,
    isPressed: (action) => buttons.get(action)?.state === PointerEventType.PET_DOWN
  }
  feeds.set(inputSystem, feed)
  return inputSystem
}
