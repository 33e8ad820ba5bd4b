import type { Entity } from './entity.js'

export enum Pending {
  Nothing,
  /** Handed out for writing: sent if its bytes have changed. */
  Touched,
  /** Created, replaced or deleted: always sent. */
  Written
}

/** One component of one entity. It outlives a `deleteFrom`, to keep the timestamp, and ends with the entity. */
export interface Slot<T = unknown> {
  readonly entity: Entity
  /** 0 while the entity lacks the component; otherwise it grows with each addition, and orders queries. */
  rank: number
  value: T
  /** The frozen copy last handed out. */
  snapshot: unknown
  pending: Pending
  /** In the record heap. */
  record: number
  /** The record's word index, once a flush has found that it need only overwrite it. A change of that sets it to 0. */
  overwriteAt: number
  /** Added when needed: a tenth field would make every slot half as large again. */
  listeners?: ((value: unknown) => void)[]
  /** Only a `LazySlot` has it. While it is true, the record holds a newer value, which has yet to be decoded. */
  isStale?: boolean
  readonly owner: SlotOwner
  /** The entity's next slot. */
  readonly next: Slot | undefined
}

export interface SlotOwner {
  /** Deletes the component as a local change. */
  erase(slot: Slot): void
  /** Forgets the slot of an entity that has ended. Sends nothing. */
  discard(slot: Slot): void
  /** The value in a slot's record, or `before` if that cannot be decoded. */
  decodeRecord(slot: Slot, before: unknown): unknown
}

export function createSlot<T>(entity: Entity, owner: SlotOwner, next: Slot | undefined): Slot<T> {
  return {
    entity,
    rank: 0,
    value: undefined as T,
    snapshot: undefined,
    pending: Pending.Nothing,
    record: 0,
    overwriteAt: 0,
    owner,
    next
  }
}

/**
 * The slot of one of the renderer's entities. It writes to those in every tick, whether or not the scene looks, so a value
 * is decoded when it is first read.
 */
export class LazySlot<T> implements Slot<T> {
  rank = 0
  snapshot: unknown = undefined
  pending = Pending.Nothing
  record = 0
  overwriteAt = 0
  isStale = false
  private decoded = undefined as T

  constructor(
    readonly entity: Entity,
    readonly owner: SlotOwner,
    readonly next: Slot | undefined
  ) {}

  get value(): T {
    return this.isStale ? (this.value = this.owner.decodeRecord(this, this.decoded) as T) : this.decoded
  }

  set value(value: T) {
    this.isStale = false
    this.decoded = value
  }
}
