/**
 * How players reach a scene.
 *
 * A `PlayerTransport` takes a connection and has the player prove their address. It then asks the `SceneDirectory` for
 * the `Admission` of the scene that the player dialled, which finds them a room. Rate limits and all else that follows are
 * the room's, so they are the same for every transport. `transports.ts` lists the transports.
 */
import type { IncomingMessage } from 'node:http'
import type { Duplex } from 'node:stream'
import type { Referral } from '@diorama/crdt'
import type { Identity } from '@diorama/world'
import type { PlayerSocket, Seat } from '../../delivery/connections.js'
import type { ServerSceneJson } from '../../scene-source.js'
import type { ContractWallets } from '../contract-wallets.js'
import type { Deployments } from './deployments.js'

/** The connection of a player who has proven their address, and has no room yet. */
export interface Applicant extends PlayerSocket {
  /** Sends the player on to another server, and ends this connection. */
  refer(referral: Referral): void
}

/** Puts the players who ask for one scene into a room, which it may first have to find or open. */
export interface Admission {
  /** Other places at which a player may ask for the same scene. */
  readonly alternates?: string[]
  /** The scene's settings, if it has a server. It rejects if they cannot be read just now. */
  sceneJson?(): ServerSceneJson | undefined | Promise<ServerSceneJson | undefined>
  /** It never rejects. If it has no place for the player, it closes or refers their connection. */
  admit(applicant: Applicant, identity: Identity): Seat | undefined | Promise<Seat | undefined>
}

/** Whom a server believes, besides a player's own key. Its operator chooses these. */
export interface Trust {
  contractWallets?: ContractWallets
  /** The hosts of further realms from which explorers may join. */
  realmHosts?: string[]
  /** With it, an explorer may join only from a scene that has been deployed to the scene's own place. */
  deployments?: Deployments
}

export interface SceneDirectory {
  readonly trust?: Trust
  /** Nothing if no scene is served at the path. */
  find(path: string, query: URLSearchParams): Admission | undefined
  /** The hosts by which players know this server. What they sign must name one. */
  hostsFor(request: IncomingMessage): string[]
}

export interface PlayerTransport {
  /** Whether an HTTP upgrade request is for this transport. */
  accepts(request: IncomingMessage): boolean
  /** Takes over the request's connection. */
  accept(request: IncomingMessage, stream: Duplex, head: Buffer): void
  /** The server calls this once its rooms have closed their players' sockets. */
  close(): Promise<void>
}

export type TransportClass = new (scenes: SceneDirectory) => PlayerTransport
