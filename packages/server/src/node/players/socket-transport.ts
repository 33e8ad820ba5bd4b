/** The transport of Diorama's own hosts and bots, which hold the player's key. `crdt/wire/handshake.ts` describes it. */
import { Closure, joinText, PROTOCOL } from '@diorama/crdt'
import type { WebSocket } from 'ws'
import { signerOf } from '../keys.js'
import { PlayerWebSocket } from './player-web-socket.js'
import { type Answer, type Verdict, WebSocketTransport, WRONG_SIGNATURE } from './web-socket-transport.js'

export class SocketTransport extends WebSocketTransport {
  /** It takes whatever no earlier transport has, so that a client of another protocol is told what this server speaks. */
  accepts(): boolean {
    return true
  }

  protected open(socket: WebSocket): PlayerWebSocket | undefined {
    const player = new PlayerWebSocket(socket)
    if (socket.protocol === PROTOCOL) return player
    player.close(Closure.BrokeRules, `this server speaks only ${PROTOCOL}`)
  }

  protected async verify({ proof, nonce, hosts, path }: Answer): Promise<Verdict> {
    const texts = hosts.map((host) => joinText(host, path, nonce))
    const address = await signerOf(proof.authChain, texts, this.scenes.trust?.contractWallets)
    return address ? { address } : WRONG_SIGNATURE
  }
}
