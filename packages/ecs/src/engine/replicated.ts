import type { CrdtMessageType, Message } from '@diorama/crdt'
import type { Input } from '../codec/codec.js'
import type { ComponentDefinition } from './component-types.js'
import type { Entity } from './entity.js'

export enum Outcome {
  Ignored,
  Applied,
  /** The store holds a write that beats the message. */
  Outdated
}

/** What syncing asks of a component. */
export interface Replicated {
  readonly definition: ComponentDefinition<unknown>
  /** Its place among the engine's components, which the engine sets. */
  order: number
  /** Moves local changes to the outbox, and announces them. */
  flush(): void
  /** `input` is set to the message's payload. */
  receive(type: CrdtMessageType, entity: Entity, timestamp: number, input: Input): Outcome
  /** The messages that would give another replica this entity's component. */
  messagesOf(entity: Entity): Message[]
}
