import type { IncomingMessage } from 'node:http'
import type { Duplex } from 'node:stream'
import { ExplorerTransport } from './explorer-transport.js'
import type { PlayerTransport, SceneDirectory, TransportClass } from './player-transport.js'
import { SocketTransport } from './socket-transport.js'

/** Every server, cluster node and preview listens with all of these. The first that accepts a request gets it. */
export const TRANSPORTS: TransportClass[] = [ExplorerTransport, SocketTransport]

/** The player transports of one HTTP server. */
export class PlayerTransports {
  private readonly transports: PlayerTransport[]

  constructor(scenes: SceneDirectory, classes = TRANSPORTS) {
    this.transports = classes.map((Transport) => new Transport(scenes))
  }

  accept(request: IncomingMessage, stream: Duplex, head: Buffer): void {
    const transport = this.transports.find((each) => each.accepts(request))
    if (transport) transport.accept(request, stream, head)
    else stream.destroy()
  }

  async close(): Promise<void> {
    await Promise.all(this.transports.map((transport) => transport.close()))
  }
}
