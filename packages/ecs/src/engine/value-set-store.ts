import { addToValueSet, CrdtMessageType, type Message } from '@diorama/crdt'
import type { Input } from '../codec/codec.js'
import type { ISchema } from '../schemas/schema.js'
import type { ValueSetOptions } from './component-types.js'
import type { EngineCore } from './core.js'
import type { Entity } from './entity.js'
import { type DeepReadonly, deepReadonly } from './readonly.js'
import { Size } from './record-heap.js'
import { Outcome } from './replicated.js'
import { Pending, type Slot } from './slot.js'
import { Store } from './store.js'

interface Member<T> {
  readonly timestamp: number
  readonly data: Uint8Array
  readonly value: T
}

function refuseChange(): never {
  throw new Error('This set is read-only. Add to it with the addValue of its component.')
}

/** The values of one grow-only component, and their sync. Its watchers hear of each value as it is added. */
export class ValueSetStore<T = unknown> extends Store<T, Member<T>[]> {
  /** For members that a component adds to its sets. */
  decorateSet: ((set: Set<T>) => void) | undefined
  private unsent: [Entity, Uint8Array][] = []

  constructor(
    core: EngineCore,
    id: number,
    name: string,
    schema: ISchema<T>,
    private readonly options: ValueSetOptions<T>
  ) {
    super(core, id, name, schema)
    // Adding a value drops the snapshot, and nothing else can change a set.
    this.read = (slot) => (slot.snapshot ??= this.toReadonlySet(this.valuesOf(slot.entity)))
  }

  /** An entity's values, oldest first. */
  valuesOf(entity: Entity): T[] {
    return this.live.get(entity)?.value.map((member) => member.value) ?? []
  }

  latest(entity: Entity): T | undefined {
    const members = this.live.get(entity)?.value
    return members?.[members.length - 1]?.value
  }

  toReadonlySet(values: T[]): Set<T> {
    const refused = { value: refuseChange }
    const set = Object.defineProperties(new Set(values), { add: refused, delete: refused, clear: refused })
    this.decorateSet?.(set)
    return set
  }

  add(entity: Entity, given: T): void {
    const value = this.schema.extend ? this.schema.extend(given as Partial<DeepReadonly<T>>) : given
    const slot = this.core.slotOf<Member<T>[]>(entity, this)
    const length = slot ? this.stage(entity, value) : 0
    if (!slot || length === 0) return
    const { bytes, top } = this.core.heap
    const data = bytes.slice(top + Size.Header, top + length)
    if (!this.insert(slot, deepReadonly(value) as T, data, true)) return
    this.unsent.push([entity, data])
    this.markWritten(slot)
  }

  flush(): void {
    const { core, dirty, unsent } = this
    this.dirty = []
    this.unsent = []
    for (const [entity, data] of unsent) {
      if (this.live.has(entity)) core.sendOnce(core.heap.stage(data), CrdtMessageType.APPEND_VALUE, entity, this.id)
    }
    for (const slot of dirty) {
      if (slot.pending === Pending.Nothing) continue
      slot.pending = Pending.Nothing
      if (slot.rank === 0) this.announce(slot, CrdtMessageType.DELETE_COMPONENT, undefined)
      else if (slot.listeners || core.onChange) this.announce(slot, CrdtMessageType.APPEND_VALUE, this.read(slot))
    }
  }

  receive(type: CrdtMessageType, entity: Entity, _timestamp: number, input: Input): Outcome {
    const slot = type === CrdtMessageType.APPEND_VALUE ? this.core.slotOf<Member<T>[]>(entity, this) : undefined
    const data = new Uint8Array(input.bytes.subarray(input.at, input.end))
    if (!slot || !this.tryDecode(entity, input)) return Outcome.Ignored
    const value = this.decoded
    if (!this.insert(slot, value, data)) return Outcome.Ignored
    this.announce(slot, type, value)
    return Outcome.Applied
  }

  messagesOf(entityId: Entity): Message[] {
    const members = this.live.get(entityId)?.value ?? []
    return members.map(({ data }) => ({
      type: CrdtMessageType.APPEND_VALUE,
      entityId,
      componentId: this.id,
      timestamp: 0,
      data
    }))
  }

  /** A message may arrive twice, but two equal values that the scene adds itself are two events. */
  private insert(slot: Slot<Member<T>[]>, value: T, data: Uint8Array, isOwn = false): boolean {
    const { timestampFunction, maxElements } = this.options
    const members = slot.value ?? []
    const timestamp = timestampFunction(value as DeepReadonly<T>)
    if (!addToValueSet(members, { timestamp, data, value }, maxElements, isOwn)) return false
    slot.value = members
    slot.snapshot = undefined
    if (slot.rank === 0) this.attach(slot)
    for (const watcher of this.watchers) watcher(slot.entity, value)
    return true
  }
}
