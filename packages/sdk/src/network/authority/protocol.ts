/**
 * What a scene on a player's machine and the same scene on its server say to each other, over the host's binary bus.
 *
 * Each direction is ordered and reliable until the host reports a disconnect, after which the player asks for the whole
 * state. The server answers every change of a player's: with that change, sent to all, or with a correction.
 * `PacketKind`, in the crdt package, lists the packets.
 */

import { SERVER_ADDRESS } from '@diorama/crdt'

/** The official SDK's name for the server's address. */
export const AUTH_SERVER_PEER_ID = SERVER_ADDRESS

/** Queues a packet: for these addresses, or with none for all. A player's go to the server. */
export type Post = (packet: Uint8Array, to?: string[]) => void

/** Takes note of something that the server did not accept from a player. */
export type Refuse = (address: string, reason: string) => void
