import type { Message } from '@diorama/crdt'
import type { Entity } from './entity.js'

/** Shares entities with peers or with a server. It has ids and clocks of its own, so it works on the engine's records, not on batches. */
export interface Network {
  /** Is told of each write that a transport brings for one of the scene's entities, before that is applied. */
  beforeWrite(entity: Entity, componentId: number, timestamp: number): void
  /** Applies what the peers said, and tells the transports through `relay`. */
  receive(relay: (message: Message) => void): void
  /** Sees the tick's records, before its removed entities end. */
  collect(outbox: readonly number[]): void
  /** May change a transport's batch in place. */
  amend(batch: Uint8Array): void
  send(): Promise<void>
}
