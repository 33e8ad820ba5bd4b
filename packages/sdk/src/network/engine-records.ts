/**
 * How peer sync and authority sync read the engine's changes, and write a remote value into it.
 *
 * The engine keeps the last message about each value as a record in its heap. These functions work on those records, so
 * nothing is decoded or encoded twice. Which of two writes wins is not decided here.
 */
import { CrdtMessageType } from '@diorama/crdt'
import type { Entity } from '@diorama/ecs'
import {
  createInput,
  type EngineCore,
  type Input,
  type LwwStore,
  Outcome,
  Pending,
  Size,
  type Slot,
  Word
} from '@diorama/ecs/internal'
import { authoredPayload, liveSlotOf } from './authored-values.js'

export interface ChangeListener<Shared> {
  /** The payload is a view that holds until the engine's next write. A deleted component has none. */
  changed(shared: Shared, componentId: number, payload: Uint8Array | undefined): void
  /** The scene has removed the entity. */
  unshare(shared: Shared): void
}

const NO_BYTES = /* @__PURE__ */ createInput(/* @__PURE__ */ new Uint8Array(0))

/** Tells the listener of each record in the outbox, from the index `first` on, that is about a shared entity. */
export function readChanges<Shared extends { entity: Entity }>(
  core: EngineCore,
  outbox: readonly number[],
  first: number,
  byEntity: Map<Entity, Shared>,
  listener: ChangeListener<Shared>
): void {
  const { words, bytes } = core.heap
  for (let i = first; i < outbox.length; i++) {
    let record = outbox[i]
    // A negative number says where the records end that lie side by side with this one.
    const end = outbox[i + 1] < 0 ? -outbox[++i] : 0
    do {
      const at = record >> 2
      const next = record + words[at]
      const shared = byEntity.get(words[at + Word.Entity] as Entity)
      const type = shared && words[at + Word.Type]
      if (type === CrdtMessageType.PUT_COMPONENT)
        listener.changed(shared!, words[at + Word.Component], bytes.subarray(record + Size.Header, next))
      else if (type === CrdtMessageType.DELETE_ENTITY) listener.unshare(shared!)
      else if (type === CrdtMessageType.DELETE_COMPONENT && !core.isDead(shared!.entity))
        listener.changed(shared!, words[at + Word.Component], undefined)
      record = next
    } while (record < end)
  }
}

/** A component's bytes without what a renderer has written, as a view that holds until the engine's next write. */
export function payloadOf(core: EngineCore, entity: Entity, componentId: number): Uint8Array | undefined {
  return authoredPayload(core, liveSlotOf(core, entity, componentId))
}

/**
 * Sets a component to the payload of `input`, or deletes it, as no change of this scene's own. It replaces a change that
 * was waiting to be sent. Returns false, and changes nothing, if the store refuses the bytes.
 */
export function applyRemote(
  core: EngineCore,
  store: LwwStore,
  slot: Slot,
  entity: Entity,
  input: Input | undefined
): boolean {
  const type = input ? CrdtMessageType.PUT_COMPONENT : CrdtMessageType.DELETE_COMPONENT
  const { pending, record } = slot
  slot.pending = Pending.Nothing
  if (store.receive(type, entity, record ? core.heap.timestamp(record) + 1 : 1, input ?? NO_BYTES) === Outcome.Applied)
    return true
  slot.pending = pending
  return false
}
