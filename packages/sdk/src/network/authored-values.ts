/**
 * Keeps a scene's own value of a component, once a renderer has written over it.
 *
 * A renderer writes into components that scenes share: it stops an Animator's clip or an AudioSource that has ended,
 * and moves a Transform by its Tween. Every renderer does that for itself, so the room must be told the authored value:
 * the one that a scene wrote last, here or elsewhere.
 *
 * A copy is made only when a renderer writes. Any other write raises the record's timestamp, which outdates the copy, so
 * a scene's own changes cost nothing here.
 */
import { comparePayloads } from '@diorama/crdt'
import type { Entity } from '@diorama/ecs'
import { type EngineCore, LwwStore, type Slot } from '@diorama/ecs/internal'
import { NEVER_SYNCED } from './never-synced.js'

interface Overwritten {
  /** The authored value, which a deleted component lacks. */
  payload: Uint8Array | undefined
  /** The timestamp of the renderer's last write. `payload` holds for as long as the record has this one. */
  timestamp: number
  /** How far all of the renderer's writes have raised the record's timestamp. */
  rendererWrites: number
}

export const TRANSFORM = 1

const overwritten = /* @__PURE__ */ new WeakMap<Slot, Overwritten>()

function copyFor({ heap }: EngineCore, slot: Slot): Overwritten | undefined {
  const copy = overwritten.get(slot)
  return copy && copy.timestamp === heap.timestamp(slot.record) ? copy : undefined
}

export const liveSlotOf = (core: EngineCore, entity: Entity, id: number): Slot | undefined =>
  (core.components.get(id) as LwwStore | undefined)?.live?.get(entity)

/** Call this before a renderer's write is applied. */
export function keepAuthored(
  core: EngineCore,
  shared: ReadonlyMap<Entity, unknown>,
  entity: Entity,
  id: number,
  timestamp: number
): void {
  // An entity that is shared later starts from wherever its tweens have put it.
  if (id === TRANSFORM ? !shared.has(entity) : NEVER_SYNCED.has(id)) return
  const store = core.components.get(id)
  const slot = store instanceof LwwStore ? core.slotOf(entity, store) : undefined
  // A first value is authored, since that is how those of main.crdt arrive.
  if (!slot?.record) return
  const before = core.heap.timestamp(slot.record)
  if (timestamp < before) return
  const copy = overwritten.get(slot) ?? { payload: undefined, timestamp: -1, rendererWrites: 0 }
  if (copy.timestamp !== before) copy.payload = core.heap.payload(slot.record)?.slice()
  copy.timestamp = timestamp
  copy.rendererWrites += timestamp - before
  overwritten.set(slot, copy)
}

/** Call this before a record gets a new timestamp for the same value. */
export function restampAuthored(core: EngineCore, slot: Slot, timestamp: number): void {
  const copy = copyFor(core, slot)
  if (copy) copy.timestamp = timestamp
}

/** A slot's authored bytes, as a view that holds until the engine's next write. */
export function authoredPayload(core: EngineCore, slot: Slot | undefined): Uint8Array | undefined {
  if (!slot?.record) return
  const copy = copyFor(core, slot)
  return copy ? copy.payload : core.heap.payload(slot.record)
}

/** A slot's timestamp as it would be if no renderer had written. */
export const authoredWrites = (core: EngineCore, slot: Slot): number =>
  core.heap.timestamp(slot.record) - (overwritten.get(slot)?.rendererWrites ?? 0)

/** Whether the slot holds a renderer's value, and that differs from the authored one. */
export function isOverwritten(core: EngineCore, slot: Slot): boolean {
  const copy = copyFor(core, slot)
  return copy !== undefined && comparePayloads(copy.payload, core.heap.payload(slot.record)) !== 0
}

/** Makes the Transform that the renderer has given an entity the authored one. Returns whether that is a change. */
export function adoptTransform(core: EngineCore, entity: Entity): boolean {
  const slot = liveSlotOf(core, entity, TRANSFORM)
  if (!slot || !isOverwritten(core, slot)) return false
  overwritten.get(slot)!.timestamp = -1
  return true
}
