import { Transform } from '../components/transform.js'
import { alias } from '../codec/protobuf.js'
import { storeOf } from '../engine/definitions.js'
import type { IEngine } from '../engine/engine-types.js'
import type { Entity } from '../engine/entity.js'
import type { DeepReadonlyObject } from '../engine/readonly.js'
import { TriggerAreaResult } from '../generated/components.js'
import {
  type PBTriggerAreaResult,
  type PBTriggerAreaResult_Trigger,
  TriggerAreaEventType
} from '../generated/messages.js'
import { coreOf, createEntityMap } from './core-of.js'

/** Is given an area's event. `trigger.entity` is what came or went, and `triggeredEntity` is the area. */
export type TriggerAreaEventSystemCallback = (result: DeepReadonlyObject<PBTriggerAreaResult>) => void

/** A result as callbacks get it: it always says what set the area off. */
export type TriggerAreaEvent = DeepReadonlyObject<
  PBTriggerAreaResult & {
    /** What set the area off, such as a player. Compare its `entity` with `engine.PlayerEntity` to find the local one. */
    trigger: PBTriggerAreaResult_Trigger & { layer: number }
  }
>
type Callback = (result: TriggerAreaEvent) => void

/** An area has one callback for each kind of event: a later one replaces it. */
export interface TriggerAreaEventsSystem {
  /**
   * Calls back when something enters the entity's TriggerArea. By default every avatar counts, other players' too. A
   * later call replaces the callback.
   *
   * @example
   * ```ts
   * import { engine, Transform, TriggerArea, triggerAreaEventsSystem } from '@dcl/sdk/ecs'
   * import { Vector3 } from '@dcl/sdk/math'
   *
   * const porch = engine.addEntity()
   * Transform.create(porch, { position: Vector3.create(8, 1, 8), scale: Vector3.create(4, 2, 4) })
   * TriggerArea.setBox(porch)
   * triggerAreaEventsSystem.onTriggerEnter(porch, ({ trigger }) => {
   *   if (trigger.entity === engine.PlayerEntity) console.log('Welcome!')
   * })
   * ```
   */
  onTriggerEnter(entity: Entity, callback: Callback): void
  /** Called on every tick for each thing inside, the tick of its entering included. */
  onTriggerStay(entity: Entity, callback: Callback): void
  /** Calls back when something leaves the entity's TriggerArea. A later call replaces the callback. */
  onTriggerExit(entity: Entity, callback: Callback): void
  /** Drops the area's `onTriggerEnter` callback, and keeps its others. */
  removeOnTriggerEnter(entity: Entity): void
  /** Drops the area's `onTriggerStay` callback, and keeps its others. */
  removeOnTriggerStay(entity: Entity): void
  /** Drops the area's `onTriggerExit` callback, and keeps its others. */
  removeOnTriggerExit(entity: Entity): void
}

interface Area {
  readonly entity: Entity
  /** By event type. */
  readonly callbacks: (Callback | undefined)[]
  /** When the area got its first callback, which is the order of dispatch; 0 before that. */
  order: number
  waiting: PBTriggerAreaResult[]
  /** The event by which each thing that is inside came in. */
  readonly inside: Map<number | undefined, PBTriggerAreaResult>
}

const CALLBACK_NAMES = ['onTriggerEnter', 'onTriggerStay', 'onTriggerExit']

/** Makes a `triggerAreaEventsSystem` for another engine than the scene's. */
export function createTriggerAreaEventsSystem(engine: IEngine): TriggerAreaEventsSystem {
  const { TAET_ENTER, TAET_STAY, TAET_EXIT } = TriggerAreaEventType
  const core = coreOf(engine)
  const transforms = Transform(engine)
  const results = storeOf(TriggerAreaResult(engine))
  const areas = createEntityMap<Area>(engine)
  /** The areas that have something to do in this tick. */
  const busy = new Set<Area>()
  let areasSeen = 0

  function areaOf(entity: Entity): Area {
    const area: Area = areas.get(entity) ?? { entity, callbacks: [], order: 0, waiting: [], inside: new Map() }
    if (!core.isDead(entity)) areas.set(entity, area)
    return area
  }

  function markBusy(area: Area): void {
    busy.add(area)
    wake()
  }

  function setCallback(type: TriggerAreaEventType, entity: Entity, callback: Callback): void {
    const area = areaOf(entity)
    area.callbacks[type] = callback
    if (area.order === 0) {
      area.order = ++areasSeen
      // Whoever is inside already has not been announced to anyone.
      area.waiting = [...area.inside.values(), ...area.waiting]
    }
    if (area.waiting.length > 0 || area.inside.size > 0) markBusy(area)
  }

  function removeCallback(type: TriggerAreaEventType, entity: Entity): void {
    const area = areas.get(entity)
    if (area) area.callbacks[type] = undefined
  }

  function announce(area: Area, event: PBTriggerAreaResult): void {
    const callback = area.callbacks[event.eventType]
    if (!callback || core.isDead(area.entity)) return
    core.faults.call(
      callback,
      event as TriggerAreaEvent,
      `the ${CALLBACK_NAMES[event.eventType]} callback of entity ${area.entity}`
    )
  }

  /** The event of entering, with the poses that the scene now knows. */
  function stayEvent(area: Area, entered: PBTriggerAreaResult): PBTriggerAreaResult {
    const own = transforms.getOrNull(area.entity)
    const other = transforms.getOrNull(entered.trigger!.entity as Entity) ?? entered.trigger!
    const trigger = { ...entered.trigger!, position: other.position, rotation: other.rotation, scale: other.scale }
    alias(trigger, 'layer', 'layers')
    return {
      triggeredEntity: entered.triggeredEntity,
      triggeredEntityPosition: own?.position ?? entered.triggeredEntityPosition,
      triggeredEntityRotation: own?.rotation ?? entered.triggeredEntityRotation,
      eventType: TAET_STAY,
      timestamp: Date.now(),
      trigger
    }
  }

  function process(area: Area): void {
    for (const event of area.waiting.splice(0).sort((a, b) => a.timestamp - b.timestamp)) {
      if (event.eventType === TAET_ENTER) area.inside.set(event.trigger!.entity, event)
      else area.inside.delete(event.trigger!.entity)
      announce(area, event)
    }
    if (area.callbacks[TAET_STAY]) for (const entered of area.inside.values()) announce(area, stayEvent(area, entered))
    const staying = area.callbacks[TAET_STAY] && area.inside.size > 0 && !core.isDead(area.entity)
    if (!staying && area.waiting.length === 0) busy.delete(area)
  }

  /** Whether a later event about the same thing has been handled already, as when an ENTER arrives after its EXIT. */
  function isOutdated({ entity, waiting }: Area, { timestamp, trigger }: PBTriggerAreaResult): boolean {
    if (results.latest(entity)!.timestamp === timestamp) return false
    return results
      .valuesOf(entity)
      .some(
        (other) =>
          other.timestamp > timestamp &&
          other.eventType !== TAET_STAY &&
          other.trigger?.entity === trigger!.entity &&
          !waiting.includes(other)
      )
  }

  results.watchers.push((entity, event) => {
    // Older renderers send STAY; ours are made from ENTER and EXIT alone.
    if (event.eventType === TAET_STAY || !event.trigger) return
    const area = areaOf(entity)
    if (isOutdated(area, event)) return
    area.waiting.push(event)
    markBusy(area)
  })
  const wake = core.systems.addSleeping('trigger areas', () => {
    for (const area of [...busy].sort((a, b) => a.order - b.order)) process(area)
    if (busy.size > 0) wake()
  })

  return {
    onTriggerEnter: (entity, callback) => setCallback(TAET_ENTER, entity, callback),
    onTriggerStay: (entity, callback) => setCallback(TAET_STAY, entity, callback),
    onTriggerExit: (entity, callback) => setCallback(TAET_EXIT, entity, callback),
    removeOnTriggerEnter: (entity) => removeCallback(TAET_ENTER, entity),
    removeOnTriggerStay: (entity) => removeCallback(TAET_STAY, entity),
    removeOnTriggerExit: (entity) => removeCallback(TAET_EXIT, entity)
  }
}
