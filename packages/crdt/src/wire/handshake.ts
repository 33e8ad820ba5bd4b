/**
 * How a connection opens, in two text messages: the server's challenge, and the player's signed answer.
 *
 * The player signs a text of its own making, in which the server chose only the nonce. It names the host and path that
 * the player dialled, so that no server can pass another's challenge on and join there in the player's name.
 */

/** The WebSocket subprotocol. */
export const PROTOCOL = 'diorama-1'

export interface Challenge {
  /** 32 hexadecimal digits. */
  nonce: string
  /** In a cluster: other places, as `host/path`, at which to ask for the scene when this one is gone. */
  alternates?: string[]
}

/** In place of a welcome: the player's room is on another node, which has a challenge of its own. */
export interface Referral {
  /** As `host/path`. */
  place: string
  room: string
}

export interface AuthLink {
  type: string
  payload: string
  signature?: string
}

export interface Proof {
  /** An auth chain of `@dcl/crypto` that ends in the text of `joinText`. */
  authChain: AuthLink[]
  displayName: string
  isGuest: boolean
  /** Lets the server send the messages of `differences.ts`. */
  readsDifferences?: boolean
}

export const joinText = (host: string, path: string, nonce: string): string =>
  `diorama:join:${host}${path}:${nonce}`.toLowerCase()

/** Why a connection ended, as WebSocket close codes. */
export enum Closure {
  Left = 1000,
  Stopping = 1001,
  Restarting = 1012,
  Busy = 1013,
  /** The server could not send as fast as it had to, or heard nothing for too long. */
  TooSlow = 4000,
  // From here on, connecting again would not help.
  NoSuchScene = 4400,
  Unproven = 4401,
  Replaced = 4402,
  BrokeRules = 4403,
  Outdated = 4404,
  Kicked = 4405,
  Banned = 4406
}

/** The reason that goes with `Outdated`. The room's version follows it. */
export const OUTDATED = 'the room runs version '

/** How the reasons that go with `Kicked` and `Banned` start. The operator's or the scene's own words may follow. */
export const KICKED = 'you were kicked'
export const BANNED = 'you are banned'

export const isFinal = (code: number): boolean => code >= Closure.NoSuchScene

/** The most that a player may send in one WebSocket message. */
export const MAX_MESSAGE_BYTES = 64 * 1024
