import { entityNumber, entityVersion, toEntityId } from './entity-id.js'
import { CrdtMessageType, type Message } from './message.js'
import { MessageReader } from './reader.js'
import { addToValueSet, compareWrites, type Write } from './rules.js'
import { encodeMessages } from './writer.js'

export interface CrdtStateOptions {
  /** How many values each grow-only set keeps. The default is the protocol's 100. */
  valueSetCapacity?: number
  /** The age of a grow-only value. The protocol puts it inside the payload; the default is the header's timestamp. */
  valueTimestamp?: (componentId: number, data: Uint8Array) => number
  /** Called after each message that changed the state. An entity ended by a later version comes as its delete. */
  onChange?: (message: Message) => void
}

export interface BatchResult {
  /** For each write that lost, the one that beat it. ADR-117 sends these back to the loser. */
  corrections: Message[]
  /** The first thing wrong with the bytes. The good messages around it were applied. */
  fault: string | undefined
}

/** One entity number. Versions below `version` are dead, and so is `version` itself once `deleted`. */
interface EntityRecord {
  version: number
  deleted: boolean
  writes: Map<number, Write>
  valueSets: Map<number, (Write & { data: Uint8Array })[]>
}

/** What the objects around one value take, besides its bytes. */
const VALUE_OVERHEAD_BYTES = 256

const sizeOf = (write: Write | undefined): number => (write ? VALUE_OVERHEAD_BYTES + (write.data?.length ?? 0) : 0)

function sizeOfAll(writes: Iterable<Write>): number {
  let sum = 0
  for (const write of writes) sum += sizeOf(write)
  return sum
}

/** A replica that holds bytes and needs no schemas. Network messages address other ids, and are ignored. */
export class CrdtState {
  /** About how much memory its values take. @unpublished */
  heldBytes = 0
  private readonly records = new Map<number, EntityRecord>()

  constructor(private readonly options: CrdtStateOptions = {}) {}

  applyBatch(batch: Uint8Array): BatchResult {
    const reader = new MessageReader(batch)
    const corrections: Message[] = []
    while (reader.next()) {
      const correction = this.apply(reader.message())
      if (correction) corrections.push(correction)
    }
    return { corrections, fault: reader.fault }
  }

  /** Applies one message, copying its data. If it lost to a stored write, returns that write. */
  apply(message: Message): Message | undefined {
    const { type, entityId } = message
    if (type >= CrdtMessageType.PUT_COMPONENT_NETWORK && type <= CrdtMessageType.DELETE_ENTITY_NETWORK) return
    const record = this.admit(entityId)
    if (!record) return

    if (message.type === CrdtMessageType.DELETE_ENTITY) {
      this.end(record, entityId)
      return
    }
    if (message.type === CrdtMessageType.APPEND_VALUE) {
      const { valueSetCapacity = 100, valueTimestamp } = this.options
      const data = new Uint8Array(message.data)
      const timestamp = valueTimestamp?.(message.componentId, data) ?? message.timestamp
      const set = record.valueSets.get(message.componentId) ?? []
      record.valueSets.set(message.componentId, set)
      const before = sizeOfAll(set)
      if (!addToValueSet(set, { timestamp, data }, valueSetCapacity)) return
      this.heldBytes += sizeOfAll(set) - before
    } else if ('componentId' in message) {
      const { componentId, timestamp } = message
      const write = { timestamp, data: 'data' in message ? new Uint8Array(message.data) : undefined }
      const stored = record.writes.get(componentId)
      if (stored && type !== CrdtMessageType.AUTHORITATIVE_PUT_COMPONENT) {
        const order = compareWrites(write, stored)
        if (order <= 0) return order < 0 ? toMessage(entityId, componentId, stored) : undefined
      }
      record.writes.set(componentId, write)
      this.heldBytes += sizeOf(write) - sizeOf(stored)
    }
    this.options.onChange?.(message)
  }

  /** A last-writer-wins component's bytes, or `undefined` if the entity has none. */
  get(entityId: number, componentId: number): Uint8Array | undefined {
    return this.find(entityId)?.writes.get(componentId)?.data
  }

  /** The timestamp of the last write or delete, or 0. The next write must carry a higher one. */
  timestamp(entityId: number, componentId: number): number {
    return this.find(entityId)?.writes.get(componentId)?.timestamp ?? 0
  }

  /** A grow-only set's values, oldest first. */
  values(entityId: number, componentId: number): Uint8Array[] {
    return (this.find(entityId)?.valueSets.get(componentId) ?? []).map((value) => value.data)
  }

  isDeleted(entityId: number): boolean {
    const record = this.records.get(entityNumber(entityId))
    const version = entityVersion(entityId)
    return record !== undefined && (version < record.version || (version === record.version && record.deleted))
  }

  /** The ids of the components that an entity holds, ascending. */
  componentIds(entityId: number): number[] {
    const record = this.find(entityId)
    if (!record) return []
    const present = [...record.writes].filter(([, write]) => write.data).map(([componentId]) => componentId)
    return [...new Set([...present, ...record.valueSets.keys()])].sort((a, b) => a - b)
  }

  /** The entities that hold at least one component, by ascending number. */
  entities(): number[] {
    return byKey(this.records)
      .map(([number, record]) => toEntityId(number, record.version))
      .filter((entityId) => this.componentIds(entityId).length > 0)
  }

  /** The whole state, deletes included, as a batch. Replicas that have converged dump the same bytes. */
  dump(): Uint8Array {
    const messages: Message[] = []
    for (const [number, record] of byKey(this.records)) {
      const entityId = toEntityId(number, record.version)
      if (record.deleted) messages.push({ type: CrdtMessageType.DELETE_ENTITY, entityId })
      for (const [componentId, write] of byKey(record.writes)) messages.push(toMessage(entityId, componentId, write))
      for (const [componentId, set] of byKey(record.valueSets)) {
        for (const { timestamp, data } of [...set].sort(compareWrites)) {
          messages.push({ type: CrdtMessageType.APPEND_VALUE, entityId, componentId, timestamp, data })
        }
      }
    }
    return encodeMessages(messages)
  }

  private find(entityId: number): EntityRecord | undefined {
    const record = this.records.get(entityNumber(entityId))
    return record?.version === entityVersion(entityId) ? record : undefined
  }

  /** The record to write to, or nothing for a dead entity. Seeing a version ends all lower ones. */
  private admit(entityId: number): EntityRecord | undefined {
    if (this.isDeleted(entityId)) return
    const number = entityNumber(entityId)
    const version = entityVersion(entityId)
    const known = this.records.get(number)
    if (known?.version === version) return known
    if (known && !known.deleted) this.end(known, toEntityId(number, known.version))
    const record: EntityRecord = { version, deleted: false, writes: new Map(), valueSets: new Map() }
    this.records.set(number, record)
    return record
  }

  private end(record: EntityRecord, entityId: number): void {
    record.deleted = true
    this.heldBytes -= sizeOfAll(record.writes.values())
    for (const set of record.valueSets.values()) this.heldBytes -= sizeOfAll(set)
    record.writes.clear()
    record.valueSets.clear()
    this.options.onChange?.({ type: CrdtMessageType.DELETE_ENTITY, entityId })
  }
}

function toMessage(entityId: number, componentId: number, { timestamp, data }: Write): Message {
  return data
    ? { type: CrdtMessageType.PUT_COMPONENT, entityId, componentId, timestamp, data }
    : { type: CrdtMessageType.DELETE_COMPONENT, entityId, componentId, timestamp }
}

function byKey<T>(map: Map<number, T>): [number, T][] {
  return [...map].sort(([a], [b]) => a - b)
}
