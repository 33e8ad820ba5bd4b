/**
 * What a host may lend a scene of the internet.
 *
 * `Internet` is only an interface. `node/` fills it with real sockets under an `InternetPolicy`, a test with stubs, and
 * the preview with calls to its local server. A host that leaves a function out makes the scene's call fail.
 */

export interface FetchRequest {
  /** The whole address, with its query. */
  url: string
  /** The HTTP method, such as `GET`. */
  method: string
  /** With lower-case names. */
  headers: Record<string, string>
  /** The text that the scene sent, if any. */
  body?: string
  /** Whether a redirect is followed, fails the request, or is given to the scene. */
  redirect?: 'follow' | 'error' | 'manual'
  /** In milliseconds. It can only shorten the host's own. */
  timeout?: number
}

export interface FetchResponse {
  status: number
  statusText: string
  /** With lower-case names. */
  headers: Record<string, string>
  body: string
  /** Where redirects led, if any did. */
  url?: string
}

export type SocketEvent =
  | { type: 'open'; protocol: string }
  | { type: 'message'; data: string | Uint8Array }
  | { type: 'error'; message: string }
  | { type: 'close'; code: number; reason: string; wasClean: boolean }

export interface Socket {
  /** How many bytes wait to be sent, if the host can tell. */
  readonly backlogBytes?: number
  send(data: string | Uint8Array): void
  close(code?: number, reason?: string): void
  /** Resolves when there is at least one. The last is always a close. */
  takeEvents(): Promise<SocketEvent[]>
}

/** Where a signed request comes from. */
export interface SigningScene {
  sceneId: string
  /** The base parcel, as `x,y`. */
  parcel: string
  realm: { hostname: string; protocol: string; serverName: string }
}

/** A host may have any of these. */
export interface Internet {
  fetch?: (request: FetchRequest) => FetchResponse | Promise<FetchResponse>
  openSocket?: (url: string, protocols: string[]) => Socket
  /** The headers that prove who makes a request (ADR-44), and from which scene (ADR-289). */
  sign?: (request: FetchRequest, scene?: SigningScene) => Promise<Record<string, string>>
  /** Answers the signed requests that are for the host itself, and returns nothing for the rest. */
  answerSigned?: (request: FetchRequest) => Promise<FetchResponse> | undefined
}

export interface FetchCall {
  url: string
  init?: Partial<Omit<FetchRequest, 'url'>>
}

export function unavailable(name: string, missing: string): never {
  throw new Error(`${name} is not available: this host has no ${missing}.`)
}
