/**
 * How a bundle in someone else's explorer opens a connection.
 *
 * The steps are those of `handshake.ts`, and so are the frames that follow. But a scene holds no key: all that it can do
 * is ask its explorer for the headers of a signed request (ADR-44). Those sign a path and not a host, so the host and the
 * nonce go into the path. They also name the scene that asked (ADR-289), which the server checks, since any scene can ask
 * for any path. The desktop explorer has neither subprotocols nor close codes, so the query and a last message stand in.
 */
import type { Closure } from './handshake.js'

/** The value of `protocol` in the query of the socket's URL. */
export const EXPLORER_PROTOCOL = 'explorer-1'

export interface ExplorerProof {
  /** What `getHeaders` gave for a GET of `joinPath`. */
  headers: Record<string, string>
  displayName: string
  isGuest: boolean
  readsDifferences?: boolean
}

/** The server's last message before it closes the socket. */
export interface CloseNotice {
  closure: Closure
  reason: string
}

/** `place` is the host and path that were dialled. Only characters that no explorer's URL parser changes are left. */
export const joinPath = (place: string, nonce: string): string =>
  `/diorama/join/${place.toLowerCase().replace(/[^a-z0-9.-]/g, (character) => `_${character.charCodeAt(0).toString(16)}_`)}/${nonce}`
