/** Puts a `SceneServer` on a port: its routes, and the transports by which players reach its scenes. */
import { once } from 'node:events'
import { createServer, type Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import { failure } from '../http.js'
import type { DestinationStream } from 'pino'
import { answerWithinLimits } from './http/limits.js'
import { LogOutput } from './log-output.js'
import { send } from './http/requests.js'
import type { SceneServer } from './scene-server.js'
import { PlayerTransports } from './players/transports.js'

export type { SupervisedScene } from './scenes/supervised-scene.js'
export { SingleServer } from './single-server.js'
export { type Health, locate, ROUTES } from './http/routes.js'
export type { RunningRoom } from './publishing/publisher.js'
export { SCENE_NAME, type VersionStore, sourceOf, type Version, versionOf } from './publishing/version-store.js'
export type { Admission, Applicant } from './players/player-transport.js'
export { type Call, createRouter, type Route } from './http/route.js'
export { type ServerOptions, SceneServer } from './scene-server.js'
export { isFromExplorer } from './players/explorer-transport.js'
export { PlayerTransports }
export { HttpError } from '../http.js'

export interface RunningServer<S extends SceneServer> {
  readonly sceneServer: S
  stop(): Promise<void>
}

/** How long a request's headers may take to arrive. */
const HEADERS_MS = 10_000

/** Such as `127.0.0.1:8100`. */
export function addressOf(server: Server): string {
  const { address, port } = server.address() as AddressInfo
  return `${address.includes(':') ? `[${address}]` : address}:${port}`
}

/** Port 0 takes any free one. The server's log goes to stdout. `prepare` runs before any request is taken. */
export async function serve<S extends SceneServer>(
  { host, port }: { host: string; port: number },
  create: (address: string, output: DestinationStream) => S,
  prepare: (sceneServer: S) => Promise<void>
): Promise<RunningServer<S>> {
  const server = createServer({ headersTimeout: HEADERS_MS, connectionsCheckingInterval: HEADERS_MS / 2 })
  await once(server.listen(port, host), 'listening')
  const output = new LogOutput()
  const sceneServer = create(addressOf(server), output)
  const transports = new PlayerTransports(sceneServer)

  async function stop(): Promise<void> {
    server.close()
    await sceneServer.stop()
    await transports.close()
    server.closeAllConnections()
    await output.flush()
  }

  let isReady = false
  answerWithinLimits(server, (request, response) =>
    isReady ? sceneServer.handle(request, response) : send(response, failure(503, 'The server is starting.'))
  )
  server.on('upgrade', (request, stream, head) =>
    isReady ? transports.accept(request, stream, head) : stream.destroy()
  )
  try {
    await prepare(sceneServer)
  } catch (error) {
    await stop()
    throw error
  }
  isReady = true
  return { sceneServer, stop }
}
