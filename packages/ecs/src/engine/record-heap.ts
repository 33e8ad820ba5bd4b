/**
 * The engine's CRDT state, as bytes.
 *
 * A record is the last message about one component of one entity, framed and ready to send. It holds the timestamp,
 * it is what a new value is compared with, and sending it is a native copy. All records live in one buffer, since a
 * typed array for each would cost more to make than the value costs to encode.
 *
 * A record is named by its byte offset, which is a multiple of 4; 0 means none. Bytes after its end, up to the next
 * multiple of 4, are zero, so payloads can be compared by words. The memory from `top` on is scratch: a new payload is
 * written at `top + Size.Header` and becomes a record only if it is needed.
 */
import type { CrdtMessageType } from '@diorama/crdt'
import { Output } from '../codec/codec.js'

/** A record's header, as word indexes. */
export enum Word {
  Length,
  Type,
  Entity,
  Component,
  Timestamp,
  PayloadSize,
  Payload
}

export enum Size {
  EntityDelete = 12,
  ComponentDelete = 20,
  /** Of a put or an append, and so the offset of its payload. */
  Header = 24,
  /** Up to here blocks fit exactly, so that records made in a row can be sent with one copy. */
  LargestExactBlock = 256,
  UsualRecord = 80,
  LargestJoinedBatch = 0x10000
}

export class RecordHeap extends Output {
  top = 4
  /** Set when an encoder reports a loss, for its caller to clear. */
  sawLoss = false
  /** The first free block of each size class; a free block's first word names the next. */
  private readonly freeBlocks: number[] = new Array<number>(96).fill(0)

  constructor() {
    super(4096)
    this.onLoss = () => (this.sawLoss = true)
  }

  /** Makes a record of `length` bytes. Its payload, if it has one, is in the scratch. */
  add(length: number, type: CrdtMessageType, entity: number, componentId: number, timestamp: number): number {
    const top = this.top
    const freeBlocks = this.freeBlocks
    const sizeClass = length <= Size.LargestExactBlock ? (length + 3) >> 2 : 96 - Math.clz32(length - 1)
    let record = freeBlocks[sizeClass]
    if (record === 0) {
      record = top
      this.top = top + (length <= Size.LargestExactBlock ? sizeClass << 2 : 1 << (sizeClass - 64))
      if (this.top + Size.Header > this.capacity) this.reserve(this.top + Size.Header)
    } else {
      freeBlocks[sizeClass] = this.words[record >> 2]
      if (length > Size.Header) this.bytes.copyWithin(record + Size.Header, top + Size.Header, top + length)
    }

    const words = this.words
    const at = record >> 2
    if (length & 3) words[at + (length >> 2)] &= (1 << ((length & 3) << 3)) - 1
    words[at] = length
    words[at + Word.Type] = type
    words[at + Word.Entity] = entity
    if (length === Size.EntityDelete) return record
    words[at + Word.Component] = componentId
    words[at + Word.Timestamp] = timestamp
    if (length !== Size.ComponentDelete) words[at + Word.PayloadSize] = length - Size.Header
    return record
  }

  free(record: number): void {
    const words = this.words
    const freeBlocks = this.freeBlocks
    const length = words[record >> 2]
    const sizeClass = length <= Size.LargestExactBlock ? (length + 3) >> 2 : 96 - Math.clz32(length - 1)
    words[record >> 2] = freeBlocks[sizeClass]
    freeBlocks[sizeClass] = record
  }

  /** Puts a payload in the scratch, and returns the length of a record that holds it. */
  stage(payload: Uint8Array): number {
    const length = Size.Header + payload.length
    if (this.top + length > this.capacity) this.reserve(this.top + length)
    this.bytes.set(payload, this.top + Size.Header)
    return length
  }

  timestamp(record: number): number {
    return record === 0 ? 0 : this.words[(record >> 2) + Word.Timestamp]
  }

  /** A view that holds until the next write to the heap. A delete has no payload. */
  payload(record: number): Uint8Array | undefined {
    const length = this.words[record >> 2]
    return length < Size.Header ? undefined : this.bytes.subarray(record + Size.Header, record + length)
  }

  /**
   * Copies records into a new batch, leaving out those of components that `wanted` refuses. A negative number adds the
   * records that follow the one before it, of the same component, up to that offset.
   */
  toBatch(records: readonly number[], wanted?: (componentId: number) => boolean): Uint8Array {
    const { top } = this
    const count = records.length
    // Joining runs in the scratch is four times as fast, but the heap never shrinks: it must not grow for a first tick.
    if (count > 2) this.reserve(top + Math.min(count * Size.UsualRecord, Size.LargestJoinedBatch))
    const { bytes, words, capacity } = this
    let parts: Uint8Array[] | undefined
    let joinedEnd = top
    // The records that lie side by side, up to the present one.
    let start = 0
    let end = 0
    let lastComponent = -1
    let skipping = false
    for (let i = 0; i < count; i++) {
      const record = records[i]
      if (record < 0) {
        if (!skipping) end = -record
        continue
      }
      const at = record >> 2
      const length = words[at]
      if (wanted && length !== Size.EntityDelete) {
        if (words[at + Word.Component] !== lastComponent)
          skipping = !wanted((lastComponent = words[at + Word.Component]))
        if (skipping) continue
      }
      if (record !== end) {
        if (joinedEnd + end - start <= capacity) {
          bytes.copyWithin(joinedEnd, start, end)
          joinedEnd += end - start
        } else {
          ;(parts ??= []).push(bytes.slice(top, joinedEnd), bytes.subarray(start, end))
          joinedEnd = top
        }
        start = record
      }
      end = record + length
    }
    if (!parts && joinedEnd === top) return bytes.slice(start, end)
    if (parts || joinedEnd + end - start > capacity)
      return concatenate([...(parts ?? []), bytes.subarray(top, joinedEnd), bytes.subarray(start, end)])
    return bytes.copyWithin(joinedEnd, start, end).slice(top, joinedEnd + end - start)
  }
}

export function concatenate(parts: Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((size, part) => size + part.length, 0))
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0)
  return whole
}
