/** `fetch`, `signedFetch` and `WebSocket`, over whatever the host has for an internet. */
import type { SigningScene } from './signed-headers.js'
import type { SystemFunction } from '../system/modules.js'

export interface FetchRequest {
  url: string
  method: string
  /** With lower-case names. */
  headers: Record<string, string>
  body?: string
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

function toRequest({ url, init }: FetchCall): FetchRequest {
  const { method = 'GET', headers, body, redirect, timeout } = init ?? {}
  return {
    url,
    method: method.toUpperCase(),
    headers: Object.fromEntries(
      Object.entries(headers ?? {}).map(([name, value]) => [name.toLowerCase(), String(value)])
    ),
    body: body ?? undefined,
    ...(redirect && { redirect }),
    ...(timeout && { timeout })
  }
}

export function internetFunctions(
  { fetch, openSocket, sign, answerSigned }: Internet,
  scene: SigningScene
): Record<'globals' | 'signed', Record<string, SystemFunction>> {
  const sockets = new Map<number, Socket>()
  let lastId = 0
  const send = async (request: FetchRequest): Promise<FetchResponse> =>
    fetch ? fetch(request) : unavailable(`A request to ${request.url}`, 'network')

  return {
    globals: {
      fetch: (call: FetchCall) => send(toRequest(call)),
      WebSocket({ url, protocols }: { url: string; protocols: string[] }) {
        sockets.set(lastId + 1, openSocket?.(url, protocols) ?? unavailable(`A socket to ${url}`, 'network'))
        return ++lastId
      },
      async socketEvents(id: number) {
        const events = (await sockets.get(id)?.takeEvents()) ?? []
        if (events.some(({ type }) => type === 'close')) sockets.delete(id)
        return events
      },
      socketBacklog: (id: number) => sockets.get(id)?.backlogBytes ?? 0,
      socketSend: ({ id, data }: { id: number; data: string | Uint8Array }) => sockets.get(id)?.send(data),
      socketClose: ({ id, code, reason }: { id: number; code?: number; reason?: string }) =>
        sockets.get(id)?.close(code, reason)
    },
    signed: {
      async signedFetch(call: FetchCall) {
        const request = toRequest(call)
        const response = await (answerSigned?.(request) ??
          send({ ...request, headers: { ...request.headers, ...(await sign?.(request, scene)) } }))
        return { ...response, ok: response.status >= 200 && response.status < 300 }
      },
      getHeaders: async (call: FetchCall) => ({
        headers: (await sign?.(toRequest(call), scene)) ?? unavailable('getHeaders', 'key to sign with')
      })
    }
  }
}
