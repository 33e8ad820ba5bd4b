/** Bounds what anyone can make an HTTP server hold: so many connections, each with one request being answered. */
import type { IncomingMessage, Server, ServerResponse } from 'node:http'
import type { Duplex } from 'node:stream'

/** Players' WebSockets have limits of their own, and do not count. */
const MAX_CONNECTIONS = 2000
/** How many requests a client may send ahead on one connection, while an earlier one is being answered. */
const MAX_WAITING_REQUESTS = 16

export function answerWithinLimits(
  server: Server,
  answer: (request: IncomingMessage, response: ServerResponse) => void
): void {
  const waitingBySocket = new Map<Duplex, number>()
  server.on('connection', (socket) => {
    if (waitingBySocket.size >= MAX_CONNECTIONS) return void socket.destroy()
    waitingBySocket.set(socket, 0)
    socket.once('close', () => waitingBySocket.delete(socket))
  })
  server.on('upgrade', (_, socket) => waitingBySocket.delete(socket))
  server.on('request', (request, response) => {
    // A response is given its socket when those before it have ended.
    if (response.socket) return answer(request, response)
    const { socket } = request
    const waiting = waitingBySocket.get(socket) ?? Infinity
    if (waiting >= MAX_WAITING_REQUESTS) return void socket.destroy()
    waitingBySocket.set(socket, waiting + 1)
    response.once('socket', () => {
      if (waitingBySocket.has(socket)) waitingBySocket.set(socket, waitingBySocket.get(socket)! - 1)
      setImmediate(answer, request, response)
    })
  })
}
