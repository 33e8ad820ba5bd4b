import { CrdtMessageType, type Message } from '@diorama/crdt'
import { type Codec, decode, type Input } from '../codec/codec.js'
import { explainEncoding } from '../codec/explain.js'
import { codecOf, type ISchema } from '../schemas/schema.js'
import type { ComponentDefinition, ValidateCallback } from './component-types.js'
import type { EngineCore } from './core.js'
import type { Entity } from './entity.js'
import type { Outcome, Replicated } from './replicated.js'
import { Size } from './record-heap.js'
import { Pending, type Slot, type SlotOwner } from './slot.js'

/** Links a definition to its store. It survives a spread, which is how scenes add helpers to a component. */
export const STORE = Symbol('store')
export type WithStore<S> = { [STORE]: S }

/** What both kinds of component share. `T` is one value, and `Held` is what a slot holds. */
export abstract class Store<T = unknown, Held = unknown> implements SlotOwner, Replicated {
  /** The entities that have the component, in the order in which they got it. */
  readonly live = new Map<Entity, Slot<Held>>()
  /** The same slots by entity number, which is three times as fast to look up. No holes, as for `EngineCore`. */
  readonly byNumber: (Slot<Held> | undefined)[] = []
  /** How many times an entity has gained the component. */
  additions = 0
  dirty: Slot<Held>[] = []
  order = 0
  /** The engine's own systems listen here, to every entity at once. */
  readonly watchers: ((entity: Entity, value: T) => void)[] = []
  /** By entity, and under `undefined` the one for all. Only an authoritative server asks them. */
  validators: Map<Entity | undefined, ValidateCallback<unknown>> | undefined = undefined
  definition!: ComponentDefinition<unknown>
  /** Whether a slot holds an object whose fields are those of its read-only view. */
  hasFixedFields = false
  /** The read-only view of a slot. */
  read!: (slot: Slot) => unknown
  readonly codec: Codec<T>
  /** The result of `tryDecode`, kept here since any value, `undefined` too, can be a good one. */
  protected decoded!: T
  private lossyWrites = 0
  private readonly listenerName: string

  constructor(
    readonly core: EngineCore,
    readonly id: number,
    readonly name: string,
    readonly schema: ISchema<T>
  ) {
    this.listenerName = `an onChange callback of ${name}`
    this.codec = codecOf(schema, `The second argument for the component "${name}"`)
  }

  abstract flush(): void
  abstract receive(type: CrdtMessageType, entity: Entity, timestamp: number, input: Input): Outcome
  abstract messagesOf(entity: Entity): Message[]

  attach(slot: Slot<Held>): void {
    slot.rank = ++this.additions
    const byNumber = this.byNumber
    const number = slot.entity & 0xffff
    for (let i = byNumber.length; i < number; i++) byNumber[i] = undefined
    this.live.set(slot.entity, (byNumber[number] = slot))
  }

  detach(slot: Slot<Held>): void {
    slot.rank = slot.overwriteAt = 0
    slot.value = slot.snapshot = undefined as Held
    // A listener may have given the number to a new entity while the old one was ending.
    if (this.byNumber[slot.entity & 0xffff] === slot) this.byNumber[slot.entity & 0xffff] = undefined
    this.live.delete(slot.entity)
  }

  markWritten(slot: Slot<Held>): void {
    if (!slot.pending && this.dirty.push(slot) === 1) this.core.markChanged(this)
    slot.pending = Pending.Written
  }

  erase(slot: Slot<Held>): void {
    this.detach(slot)
    this.markWritten(slot)
  }

  discard(slot: Slot<Held>): void {
    if (slot.record !== 0) this.core.heap.free(slot.record)
    if (slot.rank === 0 && slot.pending === Pending.Nothing) return
    slot.pending = Pending.Nothing
    if (slot.rank !== 0) this.detach(slot)
    if (slot.listeners || this.core.onChange) this.announce(slot, CrdtMessageType.DELETE_COMPONENT, undefined)
  }

  decodeRecord({ entity, record }: Slot, before: unknown): unknown {
    const { bytes, view, words } = this.core.heap
    const input = { bytes, view, at: record + Size.Header, end: record + words[record >> 2] }
    return this.tryDecode(entity, input) ? this.decoded : before
  }

  protected announce(slot: Slot<Held>, operation: CrdtMessageType, value: unknown): void {
    const core = this.core
    if (core.onChange) this.tellEngine(slot.entity, operation, value)
    const listeners = slot.listeners
    if (!listeners) return
    // Counted first, so that a listener which adds a listener does not run for ever.
    for (let i = 0, count = listeners.length; i < count; i++) core.faults.call(listeners[i], value, this.listenerName)
  }

  /** Apart from `announce`, where a closure would slow every call. */
  private tellEngine(entity: Entity, operation: CrdtMessageType, value: unknown): void {
    const { faults, onChange } = this.core
    faults.call(() => onChange!(entity, operation, this.definition, value), value, 'onChangeFunction')
  }

  /** Encodes a value in the heap's scratch. Returns the length of its record, or 0 after reporting why it cannot. */
  protected stage(entity: Entity, value: T): number {
    const { heap, faults } = this.core
    const subject = (field: string): string => `${this.name} on entity ${entity}${field && `, field "${field}"`}`
    try {
      const end = heap.encode(this.codec, value, heap.top + Size.Header)
      // Explaining is slow and a lossy value may be written on every tick, so it is done ever more rarely.
      if (heap.sawLoss && (++this.lossyWrites & (this.lossyWrites - 1)) === 0) {
        for (const { field, reason } of explainEncoding(this.codec, value).losses) {
          faults.warn(this.name + field.replace(/\[\d+]/g, ''), `${subject(field)}: ${reason}.`)
        }
      }
      return end - heap.top
    } catch (error) {
      const { field, reason } = explainEncoding(this.codec, value).failure ?? { field: '', reason: String(error) }
      faults.report(new Error(`The value was not sent: ${reason}.`), subject(field))
      return 0
    } finally {
      heap.sawLoss = false
    }
  }

  /** Decodes a received payload into `this.decoded`. Returns false after reporting why it cannot. */
  protected tryDecode(entity: Entity, input: Input): boolean {
    try {
      this.decoded = decode(this.codec, input)
      return true
    } catch (error) {
      const reason = error instanceof Error ? error.message : String(error)
      const text = `The value for entity ${entity} was dropped: ${reason}. Its sender has another schema; if that is main.crdt, save the scene again in its editor and build.`
      this.core.faults.report(new Error(text), `a received ${this.name}`)
      return false
    }
  }
}
