/**
 * The Creator Hub asks a running desktop preview for a link that a phone can open, and that preview listens on loopback.
 * So it begins to listen on the LAN when the Hub asks, and not before.
 */
import { once } from 'node:events'
import type { IncomingMessage, Server } from 'node:http'
import { createServer } from 'node:net'
import { addressOf } from '@diorama/server/serve'
import { reachableAt } from './mobile-link.js'

/** A web page can send this request too, but its browser then adds these headers. Node's own `fetch` adds neither. */
const isFromProgram = ({ headers }: IncomingMessage): boolean =>
  headers.origin === undefined && headers['sec-fetch-site'] === undefined

export class LanListener {
  /** Nothing until it listens. */
  address: string | undefined
  private readonly listener = createServer((socket) => this.server.emit('connection', socket))
  private opening: Promise<void> | undefined

  constructor(private readonly server: Server) {}

  async openFor(request: IncomingMessage): Promise<void> {
    const port = /^127\.0\.0\.1:(\d+)$/.exec(addressOf(this.server))?.[1]
    const [host] = reachableAt('0.0.0.0:0').split(':')
    if (!port || host === '127.0.0.1' || !isFromProgram(request)) return
    await (this.opening ??= once(this.listener.listen(Number(port), host), 'listening').then(
      () => void (this.address = `${host}:${port}`),
      () => void (this.opening = undefined)
    ))
  }

  close(): void {
    this.listener.close()
  }
}
