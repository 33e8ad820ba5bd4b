import { comparePayloads, CrdtMessageType, decodeMessages, type Message } from '@diorama/crdt'
import type { Input } from '../codec/codec.js'
import type { ISchema } from '../schemas/schema.js'
import type { EngineCore } from './core.js'
import type { Entity } from './entity.js'
import { deepReadonly } from './readonly.js'
import { Size, Word } from './record-heap.js'
import { Outcome } from './replicated.js'
import { Pending, type Slot } from './slot.js'
import { createSnapshotCheck } from './snapshot-check.js'
import { Store } from './store.js'

/** The values of one last-writer-wins component, and their sync. */
export class LwwStore<T = unknown> extends Store<T, T> {
  constructor(core: EngineCore, id: number, name: string, schema: ISchema<T>) {
    super(core, id, name, schema)
    // Made on first use: most components are never read twice.
    this.isCurrent = (snapshot, value) => (this.isCurrent = createSnapshotCheck(schema))(snapshot, value)
  }

  takeSnapshot(slot: Slot<T>): unknown {
    return (slot.snapshot = deepReadonly(slot.value))
  }

  /** The engine's hottest loop. */
  flush(): void {
    const { core, dirty } = this
    const { heap, outbox } = core
    const { overwrite } = this.codec
    const watched = this.watchers.length > 0 || core.onChange !== undefined
    let queued = outbox.length
    this.dirty = []

    for (const slot of dirty) {
      const { pending } = slot
      if (!pending) continue
      slot.pending = Pending.Nothing

      const at = slot.record >> 2
      if (!slot.rank) {
        this.replaceRecord(slot, Size.ComponentDelete, heap.timestamp(slot.record) + 1)
      } else if (overwrite && heap.words[at] > Size.Header) {
        try {
          if (!overwrite(slot.value, heap, at + Word.Payload) && pending === Pending.Touched) continue
        } catch {
          // This reports why.
          this.stage(slot.entity, slot.value)
          continue
        }
        heap.words[at + Word.Timestamp]++
      } else if (!this.rewriteRecord(slot, pending === Pending.Written)) {
        continue
      }

      outbox[queued++] = slot.record
      if (watched || slot.listeners) {
        this.changed(slot, true)
        queued = outbox.length
      }
    }
  }

  receive(type: CrdtMessageType, entity: Entity, timestamp: number, input: Input): Outcome {
    if (type === CrdtMessageType.APPEND_VALUE) return Outcome.Ignored
    const { core } = this
    const { heap } = core
    const slot = this.live.get(entity) ?? core.slotOf<T>(entity, this)
    if (slot === undefined) return Outcome.Ignored

    const payload = type === CrdtMessageType.DELETE_COMPONENT ? undefined : input.bytes.subarray(input.at, input.end)
    const { record } = slot
    if (record !== 0 && type !== CrdtMessageType.AUTHORITATIVE_PUT_COMPONENT) {
      const order = timestamp - heap.timestamp(record) || comparePayloads(payload, heap.payload(record))
      if (order <= 0) return order < 0 ? Outcome.Outdated : Outcome.Ignored
    }

    if (payload === undefined) {
      this.replaceRecord(slot, Size.ComponentDelete, timestamp)
      if (slot.rank === 0) return Outcome.Applied
      slot.pending = Pending.Nothing
      this.detach(slot)
    } else {
      if (!this.tryDecode(entity, input)) return Outcome.Ignored
      this.replaceRecord(slot, heap.stage(payload), timestamp)
      slot.value = this.decoded
      slot.snapshot = undefined
      if (slot.rank === 0) this.attach(slot)
    }
    this.changed(slot, false)
    return Outcome.Applied
  }

  messagesOf(entity: Entity): Message[] {
    const record = this.core.slotOf(entity, this)?.record
    return record ? decodeMessages(this.core.heap.toBatch([record])).messages : []
  }

  /** Encodes a slot's value into its record. False if it cannot be encoded, or is unchanged and need not be sent. */
  private rewriteRecord(slot: Slot<T>, evenIfUnchanged: boolean): boolean {
    const { heap } = this.core
    const { top } = heap
    let length = Infinity
    try {
      length = this.codec.write(slot.value, heap, top + Size.Header) - top
    } catch {
      // Out of room or a bad value: `stage` finds out which.
    }
    if (top + length > heap.capacity || heap.sawLoss) length = this.stage(slot.entity, slot.value)
    if (length === 0) return false

    const { words } = heap
    const at = slot.record >> 2
    if (words[at] !== length) {
      this.replaceRecord(slot, length, at === 0 ? 1 : words[at + Word.Timestamp] + 1)
      return true
    }
    const start = (top >> 2) + Word.Payload
    const end = (top + length + 3) >> 2
    if (length & 3) words[end - 1] &= (1 << ((length & 3) << 3)) - 1
    if (!evenIfUnchanged) {
      const distance = (top >> 2) - at
      let word = start
      while (word < end && words[word] === words[word - distance]) word++
      if (word === end) return false
    }
    words.copyWithin(at + Word.Payload, start, end)
    words[at + Word.Timestamp]++
    return true
  }

  private replaceRecord(slot: Slot<T>, length: number, timestamp: number): void {
    const { heap, outbox, transients } = this.core
    const type = length === Size.ComponentDelete ? CrdtMessageType.DELETE_COMPONENT : CrdtMessageType.PUT_COMPONENT
    if (slot.record !== 0) {
      // A listener can cause this in the middle of a flush, when the outbox may name the old record.
      if (outbox.length > 0) transients.push(slot.record)
      else heap.free(slot.record)
    }
    slot.record = heap.add(length, type, slot.entity, this.id, timestamp)
  }

  private changed(slot: Slot<T>, locally: boolean): void {
    const present = slot.rank !== 0
    const { watchers } = this
    if (present) for (let i = 0; i < watchers.length; i++) watchers[i](slot.entity, slot.value)
    if (slot.listeners === undefined && this.core.onChange === undefined) return
    if (present) this.announce(slot, CrdtMessageType.PUT_COMPONENT, locally ? this.read(slot) : slot.value)
    else this.announce(slot, CrdtMessageType.DELETE_COMPONENT, undefined)
  }
}
