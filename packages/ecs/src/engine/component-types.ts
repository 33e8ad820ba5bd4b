import type { CrdtMessageType } from '@diorama/crdt'
import type { ByteBuffer } from '../codec/byte-buffer.js'
import type {
  CrdtMessageBody,
  DeleteComponentMessageBody,
  PutComponentMessageBody
} from '../codec/message-operations.js'
import type { ISchema } from '../schemas/schema.js'
import type { Entity } from './entity.js'
import type { DeepReadonly, DeepReadonlySet, Untyped } from './readonly.js'

/** Which merge rule a component follows. */
export enum ComponentType {
  /** Each entity has one value, and the latest write replaces it. */
  LastWriteWinElementSet = 0,
  /** Each entity has a list of values, to which writes add. */
  GrowOnlyValueSet = 1
}

/** The answer to a write that lost: the write that beat it. */
export type ConflictResolutionMessage = PutComponentMessageBody | DeleteComponentMessageBody

/** A change that a player asks an authoritative server for. */
export interface ProposedChange<T> {
  /** The entity that would change, by the server's id for it. */
  entity: Entity
  /** The value that the server has now, if the entity has the component. */
  currentValue: T | undefined
  /** For a delete it is `null`, whatever this type says, as in the official SDK. Test it with `!newValue`. */
  newValue: T | undefined
  /** The address of the player who asks for the change. */
  senderAddress: string
  /** The address of the player who made the entity, or else `AUTH_SERVER_PEER_ID`. */
  createdBy: string
}

/** Returns true to accept a player's change. After false, the player's copy is set back to the server's value. */
export type ValidateCallback<T> = (change: ProposedChange<T>) => boolean

/** What every component has, whether it keeps one value for each entity or a list of them. */
export interface BaseComponent<T> {
  /** The number by which messages name this component. `syncEntity` takes a list of these. */
  readonly componentId: number
  /** The name that it was defined with, such as `core::Transform`. */
  readonly componentName: string
  /** Tells whether it keeps one value for each entity, or a list. */
  readonly componentType: ComponentType
  /** Turns its values into bytes and back, and makes its default value. */
  readonly schema: ISchema<T>

  /** Tells whether the entity has this component now. It is false for a removed entity. */
  has(entity: Entity): boolean
  /** Reads what the entity has of this component, without the right to change it. */
  get(entity: Entity): Untyped
  /**
   * Listens to one entity's component until the entity is removed. A local change is announced at the end of its tick,
   * and a received one before the systems run. A delete comes as `undefined`.
   *
   * @example
   * ```ts
   * import { engine, Transform } from '@dcl/sdk/ecs'
   *
   * Transform.onChange(engine.PlayerEntity, (transform) => {
   *   if (transform && transform.position.y > 10) console.log('The player has reached the roof.')
   * })
   * ```
   */
  onChange(entity: Entity, callback: (value: T | undefined) => void): void

  /**
   * Decides, on an authoritative server, which of the players' changes are accepted. A later call replaces an earlier
   * one.
   *
   * @example
   * ```ts
   * import { engine, Schemas } from '@dcl/sdk/ecs'
   * import { isServer } from '@dcl/sdk/network'
   *
   * const Score = engine.defineComponent('game::Score', { points: Schemas.Int })
   * if (isServer())
   *   Score.validateBeforeChange(({ senderAddress, createdBy }) => senderAddress === createdBy)
   * ```
   */
  validateBeforeChange(callback: ValidateCallback<T>): void
  /** Decides which changes to one entity are accepted. A change must also pass the component's own validator. */
  validateBeforeChange(entity: Entity, callback: ValidateCallback<T>): void

  /** Applies one message now. Returns the answer for its sender, if it lost, and the value afterwards. */
  updateFromCrdt(body: CrdtMessageBody): [null | ConflictResolutionMessage, T | undefined]
  /** Takes this component's unsent changes. The engine will not send them. */
  getCrdtUpdates(): Iterable<CrdtMessageBody>
  /** Writes this component's state, as last sent or received, as CRDT messages. */
  dumpCrdtStateToBuffer(buffer: ByteBuffer, filterEntity?: (entity: Entity) => boolean): void
  /** Clears the component from an entity; with `markAsDirty`, other replicas hear of it. */
  entityDeleted(entity: Entity, markAsDirty: boolean): void
}

/** A component with one value per entity. */
export interface LastWriteWinElementSetComponentDefinition<T> extends BaseComponent<T> {
  /** Marks a component with one value for each entity. */
  readonly componentType: ComponentType.LastWriteWinElementSet
  /**
   * Reads the entity's value, as a frozen shallow copy. Throws if the entity has none. To change it, use `getMutable`.
   */
  get(entity: Entity): DeepReadonly<T>
  /** Reads the entity's value as `get` does, but returns null if it has none. */
  getOrNull(entity: Entity): DeepReadonly<T> | null
  /**
   * Gives the entity this component, and returns the value, which may still be changed in this tick. Throws if the
   * entity has the component already.
   */
  create(entity: Entity, value?: T): T
  /** Sets the value and sends it, even if it equals the old one. */
  createOrReplace(entity: Entity, value?: T): T
  /** Removes the component, and returns the value that it had. */
  deleteFrom(entity: Entity): T | null
  /**
   * Returns the entity's value to change in place. What is changed during this tick is sent, so call it again in each
   * tick and do not keep the result. Throws if the entity has none.
   *
   * @example
   * ```ts
   * import { engine, Transform } from '@dcl/sdk/ecs'
   *
   * const lift = engine.addEntity()
   * Transform.create(lift)
   * Transform.getMutable(lift).position.y = 3
   * ```
   */
  getMutable(entity: Entity): T
  /** Returns the value to change, as `getMutable` does, or null if the entity has none. */
  getMutableOrNull(entity: Entity): T | null
  /** Returns the value to change. An entity that lacks the component first gets `initialValue`, or the default. */
  getOrCreateMutable(entity: Entity, initialValue?: T): T
}

/** A component whose `create` fills in the fields that are left out. */
export interface MapComponentDefinition<T> extends LastWriteWinElementSetComponentDefinition<T> {
  create(entity: Entity, value?: Partial<T>): T
  createOrReplace(entity: Entity, value?: Partial<T>): T
}

/** A component that keeps each entity's latest values, such as input events. */
export interface GrowOnlyValueSetComponentDefinition<T> extends BaseComponent<T> {
  /** Marks a component with a list of values for each entity. */
  readonly componentType: ComponentType.GrowOnlyValueSet
  /** Appends a value, and returns the entity's values. The oldest is dropped when the list is full. */
  addValue(entity: Entity, value: DeepReadonly<T>): DeepReadonlySet<T>
  /** The values, oldest first. Empty if there are none. */
  get(entity: Entity): DeepReadonlySet<T>
}

/** How a component that keeps lists of values orders and bounds them. */
export type ValueSetOptions<T> = {
  /** Gives the number by which a value is sorted, lowest first. */
  timestampFunction: (value: DeepReadonly<T>) => number
  /** How many values each entity keeps. The oldest go first. */
  maxElements: number
}

/** A component with one value for each entity, without the methods that write. */
export type ReadOnlyLastWriteWinElementSetComponentDefinition<T> = Omit<
  LastWriteWinElementSetComponentDefinition<T>,
  'create' | 'createOrReplace' | 'deleteFrom' | 'getMutable' | 'getMutableOrNull' | 'getOrCreateMutable'
>
/** A component with a list of values for each entity, without `addValue`. */
export type ReadOnlyGrowOnlyValueSetComponentDefinition<T> = Omit<GrowOnlyValueSetComponentDefinition<T>, 'addValue'>

/** Any kind of component. Use it for a parameter that takes them all. */
export type ComponentDefinition<T> =
  | LastWriteWinElementSetComponentDefinition<T>
  | GrowOnlyValueSetComponentDefinition<T>
  | ReadOnlyGrowOnlyValueSetComponentDefinition<T>
  | ReadOnlyLastWriteWinElementSetComponentDefinition<T>

/** The read-only values of a list of components. */
export type ReadonlyComponentSchema<T extends [ComponentDefinition<unknown>, ...ComponentDefinition<unknown>[]]> = {
  [K in keyof T]: T[K] extends ComponentDefinition<unknown> ? ReturnType<T[K]['get']> : never
}

/** Is told of a change to any component. At an entity's end it gets no component and no value. */
export type OnChangeFunction = (
  entity: Entity,
  operation: CrdtMessageType,
  component?: ComponentDefinition<Untyped>,
  componentValue?: Untyped
) => void
