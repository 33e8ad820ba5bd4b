/**
 * The objects that scenes call, such as `Transform`. Their members are closures, not methods: scenes pass them around
 * unbound and spread them into objects of their own.
 */
import { decodeMessages, encodeMessages } from '@diorama/crdt'
import { createInput } from '../codec/codec.js'
import type { CrdtMessageBody } from '../codec/message-operations.js'
import {
  type BaseComponent,
  ComponentType,
  type ConflictResolutionMessage,
  type GrowOnlyValueSetComponentDefinition,
  type LastWriteWinElementSetComponentDefinition,
  type ValidateCallback
} from './component-types.js'
import type { Entity } from './entity.js'
import type { LwwStore } from './lww-store.js'
import type { DeepReadonly, DeepReadonlySet } from './readonly.js'
import { Outcome } from './replicated.js'
import { Pending } from './slot.js'
import { STORE, type Store, type WithStore } from './store.js'
import type { ValueSetStore } from './value-set-store.js'

/** Left out of the official typings, but libraries call them. */
interface Undeclared {
  iterator(): Iterable<[Entity, unknown]>
  dirtyIterator(): Iterable<Entity>
}

function setValidator(store: Pick<Store, 'core' | 'validators'>, parts: unknown[]): void {
  const [entity, callback] = (parts.length > 1 ? parts : [undefined, parts[0]]) as [Entity, ValidateCallback<unknown>]
  if (typeof callback !== 'function' || (parts.length > 1 && typeof entity !== 'number'))
    throw new Error('validateBeforeChange needs a function, or an entity and a function.')
  if (!store.validators) store.core.entityMaps.push((store.validators = new Map()))
  store.validators.set(entity, callback)
}

function baseDefinition<T, Held>(
  store: Store<T, Held>,
  current: (entity: Entity) => T | undefined
): Omit<BaseComponent<T>, 'componentType' | 'get'> & Undeclared & WithStore<unknown> {
  const { core, live, byNumber } = store
  return {
    [STORE]: store,
    componentId: store.id,
    componentName: store.name,
    schema: store.schema,
    has: (entity) => byNumber[entity & 0xffff]?.entity === entity && entity !== undefined,
    onChange(entity, callback) {
      const slot = core.slotOf(entity, store)
      if (!slot) return
      slot.overwriteAt = 0
      slot.listeners ??= []
      slot.listeners.push(callback as (value: unknown) => void)
    },
    validateBeforeChange: (...parts: unknown[]) => setValidator(store, parts),
    updateFromCrdt(body) {
      if (!('componentId' in body) || 'networkId' in body) return [null, undefined]
      const input = createInput('data' in body ? body.data : new Uint8Array())
      const lost = store.receive(body.type, body.entityId, body.timestamp, input) === Outcome.Outdated
      return [lost ? (store.messagesOf(body.entityId)[0] as ConflictResolutionMessage) : null, current(body.entityId)]
    },
    getCrdtUpdates() {
      const alreadyQueued = core.outbox.length
      store.flush()
      return decodeMessages(core.heap.toBatch(core.outbox.splice(alreadyQueued))).messages as CrdtMessageBody[]
    },
    dumpCrdtStateToBuffer(buffer, filterEntity = () => true) {
      const entities = core.entitiesWithSlotOf(store).filter((entity) => filterEntity(entity))
      buffer.writeBuffer(encodeMessages(entities.flatMap((entity) => store.messagesOf(entity))), false)
    },
    entityDeleted(entity, markAsDirty) {
      const slot = live.get(entity)
      if (slot && markAsDirty) store.erase(slot)
      else if (slot) store.detach(slot)
    },
    iterator: () => Array.from(live.values(), (slot) => [slot.entity, store.read(slot)]),
    dirtyIterator: () => store.dirty.map((slot) => slot.entity)
  }
}

export function lwwDefinition<T>(store: LwwStore<T>): LastWriteWinElementSetComponentDefinition<T> {
  const { core, live, byNumber, name, schema } = store
  const { extend } = schema

  function missing(entity: Entity, alternative: string): never {
    throw new Error(
      `Entity ${entity} has no ${name}. Create the component first, or use ${alternative} if it may be missing.`
    )
  }

  // Each of these looks its slot up itself, since a call would cost a fifth of any.
  function get(entity: Entity): DeepReadonly<T> {
    const slot = byNumber[entity & 0xffff]
    return slot && slot.entity === entity ? (store.read(slot) as DeepReadonly<T>) : missing(entity, 'getOrNull')
  }

  function getOrNull(entity: Entity): DeepReadonly<T> | null {
    const slot = byNumber[entity & 0xffff]
    return slot && slot.entity === entity ? (store.read(slot) as DeepReadonly<T>) : null
  }

  function getMutable(entity: Entity): T {
    const slot = byNumber[entity & 0xffff]
    if (!slot || slot.entity !== entity) return missing(entity, 'getMutableOrNull')
    if (!slot.pending) {
      slot.pending = Pending.Touched
      const dirty = store.dirty
      const count = dirty.length
      dirty[count] = slot
      if (!count) core.markChanged(store)
    }
    return slot.value
  }

  /** On a removed entity it stores nothing, and returns a value that belongs to no one. */
  function createOrReplace(entity: Entity, given?: T): T {
    const value = given == null ? schema.create() : extend ? extend(given as Partial<DeepReadonly<T>>) : given
    let slot = byNumber[entity & 0xffff]
    if (!slot || slot.entity !== entity) {
      slot = core.slotOf<T>(entity, store)
      if (!slot) return value
      store.attach(slot)
    }
    slot.value = value
    slot.snapshot = undefined
    // `markWritten`, whose call would cost a scene that rewrites its materials a fiftieth of its tick.
    if (!slot.pending && store.dirty.push(slot) === 1) core.markChanged(store)
    slot.pending = Pending.Written
    return value
  }

  const base = baseDefinition(store, (entity) => live.get(entity)?.value)
  const { has } = base
  return {
    ...base,
    componentType: ComponentType.LastWriteWinElementSet,
    get,
    getOrNull,
    getMutable,
    createOrReplace,
    getMutableOrNull: (entity) =>
      byNumber[entity & 0xffff]?.entity === entity && entity !== undefined ? getMutable(entity) : null,
    getOrCreateMutable: (entity, initial) => (has(entity) ? getMutable(entity) : createOrReplace(entity, initial)),
    create(entity, value) {
      if (byNumber[entity & 0xffff]?.entity === entity && entity !== undefined)
        throw new Error(`Entity ${entity} already has a ${name}. Use createOrReplace or getMutable to change it.`)
      return createOrReplace(entity, value)
    },
    deleteFrom(entity) {
      const slot = live.get(entity)
      if (slot === undefined) return null
      const { value } = slot
      store.erase(slot)
      return value
    }
  }
}

export function valueSetDefinition<T>(store: ValueSetStore<T>): GrowOnlyValueSetComponentDefinition<T> {
  let empty: Set<T> | undefined

  function get(entity: Entity): DeepReadonlySet<T> {
    const slot = store.live.get(entity)
    return (slot ? store.read(slot) : (empty ??= store.toReadonlySet([]))) as DeepReadonlySet<T>
  }

  return {
    ...baseDefinition(store, (entity) => store.latest(entity)),
    componentType: ComponentType.GrowOnlyValueSet,
    get,
    addValue(entity, value) {
      store.add(entity, value as T)
      return get(entity)
    }
  }
}

/** Replaces a value as a change through `getMutable` would: nothing is sent if the bytes stay the same. */
export function amend<T>(component: LastWriteWinElementSetComponentDefinition<T>, entity: Entity, value: T): void {
  const slot = storeOf(component).live.get(entity)
  if (!slot) return void component.createOrReplace(entity, value)
  component.getMutable(entity)
  slot.value = value
  slot.snapshot = undefined
}

/** The store behind a definition that an engine made. */
export function storeOf<T>(definition: GrowOnlyValueSetComponentDefinition<T>): ValueSetStore<T>
export function storeOf<T>(definition: LastWriteWinElementSetComponentDefinition<T>): LwwStore<T>
export function storeOf(definition: object): unknown {
  return (definition as WithStore<unknown>)[STORE]
}
