import { comparePayloads, CrdtMessageType, decodeMessages, type Message } from '@diorama/crdt'
import { encodeToBytes, type Input } from '../codec/codec.js'
import type { ISchema } from '../schemas/schema.js'
import { MAX_STATIC_COMPONENT } from './component-id.js'
import type { EngineCore } from './core.js'
import type { Entity } from './entity.js'
import { Size, Word } from './record-heap.js'
import { Outcome } from './replicated.js'
import { Pending, type Slot } from './slot.js'
import { createSnapshotReader, hasFixedFields } from './snapshots.js'
import { Store } from './store.js'

/** The values of one last-writer-wins component, and their sync. */
export class LwwStore<T = unknown> extends Store<T, T> {
  /** An author's own codec may keep the bytes that it reads, so it must not be given the heap's. */
  private readonly decodesLazily: boolean

  constructor(core: EngineCore, id: number, name: string, schema: ISchema<T>) {
    super(core, id, name, schema)
    this.hasFixedFields = hasFixedFields(schema)
    this.decodesLazily = id < MAX_STATIC_COMPONENT
    // Made on first use: most components are never read.
    this.read = (slot) => (this.read = createSnapshotReader(schema))(slot)
  }

  flush(): void {
    const { dirty } = this
    this.dirty = []
    this.flushSlots(dirty, 0, dirty.length)
  }

  receive(type: CrdtMessageType, entity: Entity, timestamp: number, input: Input): Outcome {
    if (type === CrdtMessageType.APPEND_VALUE) return Outcome.Ignored
    const core = this.core
    const heap = core.heap
    const live = this.byNumber[entity & 0xffff]
    const slot = live?.entity === entity ? live : core.slotOf<T>(entity, this)
    if (slot === undefined) return Outcome.Ignored

    const payload = type === CrdtMessageType.DELETE_COMPONENT ? undefined : input.bytes.subarray(input.at, input.end)
    const { record } = slot
    const isHeard = slot.listeners || core.onChange || this.watchers.length
    if (record !== 0 && type !== CrdtMessageType.AUTHORITATIVE_PUT_COMPONENT) {
      const order =
        timestamp - heap.words[(record >> 2) + Word.Timestamp] || comparePayloads(payload, heap.payload(record))
      if (order <= 0) return order < 0 ? Outcome.Outdated : Outcome.Ignored
    }

    if (payload === undefined) {
      this.replaceRecord(slot, Size.ComponentDelete, timestamp)
      if (slot.rank === 0) return Outcome.Applied
      slot.pending = Pending.Nothing
      this.detach(slot)
    } else {
      // The outbox may name the old record, which must then stay as it is.
      const fits = heap.words[record >> 2] === Size.Header + payload.length && !core.outbox.length
      const isLazy = fits && !isHeard && slot.isStale !== undefined && slot === live && this.decodesLazily
      if (!isLazy && !this.tryDecode(entity, input)) return Outcome.Ignored
      if (fits) {
        heap.bytes.set(payload, record + Size.Header)
        heap.words[(record >> 2) + Word.Timestamp] = timestamp
      } else this.replaceRecord(slot, heap.stage(payload), timestamp)
      if (isLazy) slot.isStale = true
      else slot.value = this.decoded
      slot.snapshot = undefined
      if (slot.rank === 0) this.attach(slot)
    }
    if (isHeard) this.changed(slot, false)
    return Outcome.Applied
  }

  messagesOf(entity: Entity): Message[] {
    const record = this.core.slotOf(entity, this)?.record
    return record ? decodeMessages(this.core.heap.toBatch([record])).messages : []
  }

  /** Whether the next flush will send the slot. It encodes a value that was only touched, so it is not for hot paths. */
  hasUnsentChange({ pending, value, record }: Slot<T>): boolean {
    if (pending !== Pending.Touched) return pending === Pending.Written
    try {
      return comparePayloads(encodeToBytes(this.codec, value), this.core.heap.payload(record)) !== 0
    } catch {
      // The flush reports a value that cannot be encoded, and sends nothing.
      return false
    }
  }

  /** Brings the records of some slots up to date, and queues each unless it was only touched and is unchanged. */
  protected flushSlots(slots: Slot<T>[], from: number, to: number): void {
    const { core, codec, id } = this
    const { heap, outbox } = core
    const isAllHeard = core.onChange || this.watchers.length
    for (; from < to; from++) {
      const slot = slots[from]
      const pending = slot.pending
      if (!pending) continue
      slot.pending = Pending.Nothing
      const top = heap.top
      let length: number = Size.ComponentDelete
      if (slot.rank) {
        try {
          length = codec.write(slot.value, heap, top + Size.Header) - top
        } catch {
          // Out of room or a bad value: `stage` finds out which.
          length = Infinity
        }
        if ((top + length > heap.capacity || heap.sawLoss) && !(length = this.stage(slot.entity, slot.value))) continue
      }

      const words = heap.words
      const at = slot.record >> 2
      if (!at && slot.rank) {
        slot.record = heap.add(length, CrdtMessageType.PUT_COMPONENT, slot.entity, id, 1)
      } else if (words[at] !== length) {
        this.replaceRecord(slot, length, at ? words[at + Word.Timestamp] + 1 : 1)
      } else {
        const start = (top >> 2) + Word.Payload
        let word = (top + length + 3) >> 2
        if (length & 3) words[word - 1] &= (1 << ((length & 3) << 3)) - 1
        const end = word
        if (pending === Pending.Touched) {
          const distance = (top >> 2) - at
          while (--word >= start && words[word] === words[word - distance]);
          if (word < start) continue
        }
        words.copyWithin(at + Word.Payload, start, end)
        words[at + Word.Timestamp]++
      }
      outbox[outbox.length] = slot.record
      if (isAllHeard || slot.listeners) this.changed(slot, true)
    }
  }

  private replaceRecord(slot: Slot<T>, length: number, timestamp: number): void {
    const core = this.core
    const type = length === Size.ComponentDelete ? CrdtMessageType.DELETE_COMPONENT : CrdtMessageType.PUT_COMPONENT
    if (slot.record) {
      slot.overwriteAt = 0
      // A listener can cause this in the middle of a flush, when the outbox may name the old record.
      if (core.outbox.length) core.transients.push(slot.record)
      else core.heap.free(slot.record)
    }
    slot.record = core.heap.add(length, type, slot.entity, this.id, timestamp)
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
