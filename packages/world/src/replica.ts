import { CrdtMessageType, CrdtState, encodeMessages, entityNumber, type Message, MessageReader } from '@diorama/crdt'
import { codecOf, createInput, decode, encodeToBytes, componentsWith } from '@diorama/ecs/internal'
import { AVATARS, type Component, core, FIRST_SCENE_ENTITY } from './components.js'
import { type Diagnostic, Diagnostics } from './diagnostics.js'

/** Decoded, a value can take thirty times its bytes. */
const MAX_DECODED_BYTES = 1024 * 1024

/** The decoded values of one component, by entity. */
export class Table<T> extends Map<number, T> {
  /** Called for each write, even of an equal value, and with `undefined` when the component or its entity goes. */
  readonly listeners: ((entity: number, value: T | undefined) => void)[] = []

  watch(listener: (entity: number, value: T | undefined) => void): this {
    this.listeners.push(listener)
    return this
  }

  update(entity: number, value: T | undefined): void {
    if (value !== undefined) this.set(entity, value)
    else if (!this.delete(entity)) return
    for (const listener of this.listeners) listener(entity, value)
  }
}

/** The renderer's copy of a scene's state: what comes in is decoded into tables, and what is written waits to go out. */
export class Replica {
  readonly state = new CrdtState({
    onChange: (message) => this.changed(message),
    valueTimestamp: (componentId, data) => this.timestampIn(componentId, data)
  })
  readonly diagnostics: Diagnostics
  readonly endListeners: ((entity: number) => void)[] = []
  /** The number of the reply that is being made. */
  tickNumber = 0
  private readonly tables = new Map<number, { table: Table<unknown>; component: Component<unknown> }>()
  private readonly valueSets = new Map<number, Component<unknown>>()
  private readonly outbox: Message[] = []
  /** By entity and component, so that many small outdated writes cannot each bring a copy of one large value. */
  private readonly corrections = new Map<string, Message>()
  private readonly names = this.table(core.Name)
  private lastEventTimestamp = 0

  constructor(
    onDiagnostic: (diagnostic: Diagnostic) => void,
    private readonly onChange?: (message: Message) => void
  ) {
    this.diagnostics = new Diagnostics((entity) => this.describe(entity), onDiagnostic)
    for (const name of componentsWith('valueSet')) this.valueSets.set(core[name].componentId, core[name])
  }

  /** Ask for it before the first message arrives. */
  table<T>(component: Component<T>): Table<T> {
    const entry = this.tables.get(component.componentId) ?? { table: new Table(), component }
    this.tables.set(component.componentId, entry)
    return entry.table as Table<T>
  }

  /** A component's present value, whether or not it has a table. @unpublished */
  read<T>(entity: number, component: Component<T>): T | undefined {
    const table = this.tables.get(component.componentId)?.table as Table<T> | undefined
    if (table) return table.get(entity)
    const data = this.state.get(entity, component.componentId)
    return data && this.decode(entity, component, data)
  }

  /** Such as `"door" (entity 513)`. */
  describe(entity: number): string {
    const name = this.names.get(entity)?.value || ['the root', 'the player', 'the camera'][entity]
    return !name ? `entity ${entity}` : `${this.names.has(entity) ? JSON.stringify(name) : name} (entity ${entity})`
  }

  /** It stops at the message that takes the state past `maxBytes`. */
  receive(batch: Uint8Array, maxBytes = Infinity): void {
    const reader = new MessageReader(batch)
    while (this.state.heldBytes <= maxBytes && reader.next()) {
      const number = entityNumber(reader.entityId)
      // A later version of a reserved entity would end the present one, as a delete does.
      const endsEntity = reader.type === CrdtMessageType.DELETE_ENTITY || reader.entityId !== number
      if ((number >= AVATARS.first && number <= AVATARS.last) || (number < FIRST_SCENE_ENTITY && endsEntity)) continue
      const correction = this.state.apply(reader.message())
      if (correction) this.corrections.set(`${reader.entityId} ${reader.componentId}`, correction)
    }
    if (reader.fault)
      this.diagnostics.raise('malformed-message', undefined, () => `sent bytes that were refused: ${reader.fault}.`)
  }

  put<T>(entityId: number, component: Component<T>, value: T): void {
    const { componentId } = component
    const timestamp = this.state.timestamp(entityId, componentId) + 1
    this.send({ type: CrdtMessageType.PUT_COMPONENT, entityId, componentId, timestamp, data: encode(component, value) })
  }

  /** Gives a value that any write of the scene's replaces, even its first. @unpublished */
  putInitial<T>(entityId: number, component: Component<T>, value: T): void {
    const { componentId } = component
    const data = encode(component, value)
    this.send({ type: CrdtMessageType.PUT_COMPONENT, entityId, componentId, timestamp: 0, data })
  }

  delete(entityId: number, { componentId }: Component<unknown>): void {
    if (!this.state.get(entityId, componentId)) return
    this.send({
      type: CrdtMessageType.DELETE_COMPONENT,
      entityId,
      componentId,
      timestamp: this.state.timestamp(entityId, componentId) + 1
    })
  }

  /** Appends an event, stamped later than every one before it. The first is 1, since scenes never see 0. */
  append<T extends { timestamp: number }>(
    entityId: number,
    component: Component<T>,
    event: Omit<T, 'timestamp'>
  ): void {
    const data = encode(component, { ...event, timestamp: ++this.lastEventTimestamp } as T)
    this.send({ type: CrdtMessageType.APPEND_VALUE, entityId, componentId: component.componentId, timestamp: 0, data })
  }

  deleteEntity(entityId: number): void {
    this.send({ type: CrdtMessageType.DELETE_ENTITY, entityId })
  }

  takeOutbox(): Uint8Array {
    const messages = this.outbox.splice(0)
    if (this.corrections.size === 0) return encodeMessages(messages)
    const corrections = [...this.corrections.values()]
    this.corrections.clear()
    return encodeMessages(corrections.concat(messages))
  }

  private send(message: Message): void {
    if (this.state.isDeleted(message.entityId)) return
    this.outbox.push(message)
    this.state.apply(message)
  }

  private timestampIn(componentId: number, data: Uint8Array): number {
    const component = this.valueSets.get(componentId)
    const event = component && (this.decode(undefined, component, data) as { timestamp: number } | undefined)
    // A scene that comes with events of an earlier renderer must see the new ones as later.
    this.lastEventTimestamp = Math.max(this.lastEventTimestamp, event?.timestamp ?? 0)
    return event?.timestamp ?? 0
  }

  private changed(message: Message): void {
    const entity = message.entityId
    this.onChange?.(message)
    if (message.type === CrdtMessageType.DELETE_ENTITY) {
      for (const { table } of this.tables.values()) table.update(entity, undefined)
      for (const listener of this.endListeners) listener(entity)
      this.diagnostics.forget(entity)
    } else if ('componentId' in message && message.type !== CrdtMessageType.APPEND_VALUE) {
      const entry = this.tables.get(message.componentId)
      entry?.table.update(entity, 'data' in message ? this.decode(entity, entry.component, message.data) : undefined)
    }
  }

  private decode<T>(entity: number | undefined, component: Component<T>, data: Uint8Array): T | undefined {
    try {
      if (data.length > MAX_DECODED_BYTES) throw new Error(`it takes more than the limit of ${MAX_DECODED_BYTES} bytes`)
      return decode(codecOf(component.schema, component.componentName), createInput(data))
    } catch (error) {
      this.diagnostics.raise(
        'malformed-message',
        entity,
        () => `has a ${component.componentName} that is ignored: ${(error as Error).message}.`
      )
    }
  }
}

function encode<T>({ schema, componentName }: Component<T>, value: T): Uint8Array {
  return encodeToBytes(codecOf(schema, componentName), value)
}
