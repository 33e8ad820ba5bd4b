/** An HTTP and WebSocket server around a site. */
import { once } from 'node:events'
import { createServer, type Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import type { DestinationStream } from 'pino'
import { failure } from '../storage/routes.js'
import { answerWithinLimits } from './http/limits.js'
import { LogOutput } from './log-output.js'
import { send } from './http/requests.js'
import type { Site } from './scene-server.js'
import { SocketLayer } from './players/socket-transport.js'

export type { HostedScene } from './scenes/hosted-scene.js'
export { Hosting } from './single-server.js'
export { type Health, locate, ROUTES } from './http/routes.js'
export type { Publisher } from './publishing/routes.js'
export { SCENE_NAME, type Shelf, sourceOf, type Version, versionOf } from './publishing/version-store.js'
export type { Door, Visitor } from './players/player-transport.js'
export { type Call, createRouter, type Route } from './http/route.js'
export { type HostingOptions, Site } from './scene-server.js'
export { SocketLayer }

export interface RunningServer<S extends Site> {
  readonly site: S
  stop(): Promise<void>
}

/** For a request's headers to arrive. */
const HEADERS_MS = 10_000

/** Such as `127.0.0.1:8100`. */
export function addressOf(server: Server): string {
  const { address, port } = server.address() as AddressInfo
  return `${address.includes(':') ? `[${address}]` : address}:${port}`
}

/** Port 0 takes any free one. The site's log goes to stdout. `prepare` runs before any request is taken. */
export async function serve<S extends Site>(
  { host, port }: { host: string; port: number },
  create: (address: string, output: DestinationStream) => S,
  prepare: (site: S) => Promise<void>
): Promise<RunningServer<S>> {
  const server = createServer({ headersTimeout: HEADERS_MS, connectionsCheckingInterval: HEADERS_MS / 2 })
  await once(server.listen(port, host), 'listening')
  const output = new LogOutput()
  const site = create(addressOf(server), output)
  const layer = new SocketLayer()

  async function stop(): Promise<void> {
    server.close()
    await site.stop()
    await layer.close()
    server.closeAllConnections()
    await output.flush()
  }

  let isReady = false
  answerWithinLimits(server, (request, response) =>
    isReady ? site.handle(request, response) : send(response, failure(503, 'The server is starting.'))
  )
  server.on('upgrade', (_, socket) => isReady || socket.destroy())
  try {
    await prepare(site)
  } catch (error) {
    await stop()
    throw error
  }
  layer.open(server, site)
  isReady = true
  return { site, stop }
}
