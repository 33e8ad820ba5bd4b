/** The browser tabs that show the scene, each at the end of a control socket. */
import { fromJson, type Socket, toJson } from '@diorama/host'
import { createInternet, type NodeInternet } from '@diorama/host/node'
import { type BirpcReturn, createBirpc } from 'birpc'
import type { WebSocket } from 'ws'
import type { ServerFunctions, TabFunctions } from '../control.js'

export type Tab = BirpcReturn<TabFunctions, ServerFunctions>

/** `allowedHosts` is `false` for no internet at all. */
export function connectTab(
  socket: WebSocket,
  allowedHosts: string[] | false,
  printNotice: ServerFunctions['printNotice']
): Tab {
  const sockets = new Map<number, Socket>()
  let current: NodeInternet | undefined
  const internet = (): NodeInternet => {
    if (!allowedHosts) throw new Error('The preview was started with --offline, so the scene has no network.')
    return (current ??= createInternet({ allowedHosts }))
  }
  const functions: ServerFunctions = {
    printNotice,
    fetch: async (request) => internet().fetch(request),
    sign: (request, scene) => internet().sign(request, scene),
    openSocket: (id, url, protocols) => void sockets.set(id, internet().openSocket(url, protocols)),
    sendOnSocket: (id, data) => sockets.get(id)?.send(data),
    closeSocket: (id, code, reason) => sockets.get(id)?.close(code ?? undefined, reason ?? undefined),
    async takeSocketEvents(id) {
      const events = await sockets.get(id)!.takeEvents()
      if (events.some(({ type }) => type === 'close')) sockets.delete(id)
      return events
    },
    hangUp() {
      current = void current?.close()
      sockets.clear()
    }
  }
  socket.once('close', functions.hangUp)
  return createBirpc<TabFunctions, ServerFunctions>(functions, {
    post: (text) => socket.send(text),
    on: (listener) =>
      socket.on('message', (data) => Promise.resolve(listener(String(data))).catch(() => socket.terminate())),
    // An Error has no fields that JSON would keep.
    serialize: (message) => toJson(message.e ? { ...message, e: { message: message.e.message } } : message),
    deserialize: fromJson,
    eventNames: ['load', 'showProblems', 'logServer'],
    timeout: -1
  })
}
