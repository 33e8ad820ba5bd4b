import type { EventEmitter } from 'node:events'
import type { IncomingMessage } from 'node:http'
import type { Referral } from '@diorama/host'
import type { Identity } from '@diorama/world'
import type { Peer, Seat } from '../../connections.js'

/** A player who has proven their address, and has no room yet. */
export interface Visitor extends Peer {
  /** Sends them on to another server, and ends this connection. */
  refer(referral: Referral): void
}

/** Leads to a room, which it may first have to find or open. */
export interface Door {
  /** Other places at which a player may ask for the same scene. */
  readonly alternates?: string[]
  /** It never rejects. With no place for them, it closes or refers the visitor. */
  admit(visitor: Visitor, identity: Identity): Seat | undefined | Promise<Seat | undefined>
}

export interface RoomDirectory {
  find(path: string, query: URLSearchParams): Door | undefined
  /** The hosts by which players know this server. What they sign must name one. */
  hostsFor(request: IncomingMessage): string[]
}

/** Carries players to rooms: it takes their connections, has them prove their addresses, and finds each its room. */
export interface RoomLayer {
  /** `server` emits `upgrade`, as an HTTP server does. */
  open(server: EventEmitter, rooms: RoomDirectory): void
  /** Called once the rooms have closed their peers. */
  close(): Promise<void>
}
