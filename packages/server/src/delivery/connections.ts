/**
 * What passes between a player transport, a `Roster` and a scene.
 *
 * A transport gives the roster a `PlayerSocket` for each proven player, and gets a `Seat` to pass their messages to. The
 * roster turns those into `Input`s for the scene, and sends the scene's `Delivery`s to the sockets.
 */
import type { Closure } from '@diorama/crdt'
import type { Identity } from '@diorama/world'

/** The server's end of a connection to one player, who has proven their address. */
export interface PlayerSocket {
  /** How much of what was sent has yet to leave. */
  readonly bufferedBytes: number
  /** How many bytes the player is known to have read, in all. If this is absent, whatever has left counts as read. */
  readonly readBytes?: number
  /** Whether the player can rebuild a message from its differences. Clients of the first release cannot. */
  readonly readsDifferences?: boolean
  /** The message may be shared with other sockets, so it must not be changed. */
  send(message: Uint8Array): void
  close(code: Closure, reason: string): void
}

/** One connection's place in a room. Once it has ended, neither call does anything, even if the player is back. */
export interface Seat {
  receive(message: Uint8Array): void
  leave(): void
}

/** What a scene is told of its connections, in order. Each has a number that no other had. */
export type Input =
  | { type: 'join'; connection: number; identity: Identity }
  | { type: 'message'; connection: number; message: Uint8Array }
  /** The player has read this much more of the state. */
  | { type: 'read'; connection: number; stateBytes: number }
  /** Some of the player's changes were over the rate limit. They will be told so, and will ask for the state again. */
  | { type: 'dropped'; connection: number }
  | { type: 'leave'; connection: number }

/** A message from a scene for some of its connections. `all` is those that have had their welcome. */
export interface Delivery {
  to: number[] | 'all'
  message: Uint8Array
  isWelcome: boolean
  /** How much of the message is parts of the state. @unpublished */
  stateBytes?: number
}

/** Something of a player's that the server did not accept, `count` times. */
export interface Refusal {
  /** The player whom the server refused. */
  address: string
  /** Whether it was a change to an entity, a move, or packets over the rate limit. */
  kind: 'change' | 'move' | 'rate'
  /** Says in words what was wrong. */
  reason: string
  /** How often it happened. */
  count: number
}
