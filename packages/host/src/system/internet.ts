/** A scene's `fetch`, `WebSocket` and `~system/SignedFetch`, over whatever `Internet` the host was given. */
import {
  type FetchCall,
  type FetchRequest,
  type FetchResponse,
  type Socket,
  unavailable,
  type SigningScene
} from '../internet/internet.js'
import { LOCAL_REALM, LOCAL_SCENE_ID, type SystemContext, type SystemModules } from './context.js'
import type { Implemented } from './declared.js'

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

/** `globals` are the host's halves of `fetch` and `WebSocket`. They are listed as a module so that tests can stub them. */
export function internetModules(context: SystemContext): Implemented<'SignedFetch'> & Pick<SystemModules, 'globals'> {
  const { fetch, openSocket, sign, answerSigned, sceneJson, realm = LOCAL_REALM } = context
  const scene: SigningScene = {
    sceneId: LOCAL_SCENE_ID,
    parcel: JSON.parse(sceneJson).scene?.base ?? '0,0',
    realm: { hostname: /^(?:\w+:\/\/)?([^/]*)/.exec(realm.baseUrl)![1], protocol: 'v3', serverName: realm.realmName }
  }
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
    SignedFetch: {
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
