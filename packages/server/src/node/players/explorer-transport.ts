/** The transport of bundles that run in other explorers. `crdt/wire/explorer-handshake.ts` describes it. */
import type { IncomingMessage } from 'node:http'
import { Closure, EXPLORER_PROTOCOL, type CloseNotice, joinPath } from '@diorama/crdt'
import type { WebSocket } from 'ws'
import { readSignedHeaders } from '../signed-requests.js'
import { PlayerWebSocket } from './player-web-socket.js'
import { foreignnessOf } from './scene-origin.js'
import { type Answer, type Verdict, WebSocketTransport, WRONG_SIGNATURE } from './web-socket-transport.js'

class ExplorerSocket extends PlayerWebSocket {
  override close(closure: Closure, reason: string): void {
    this.socket.send(JSON.stringify({ closure, reason } satisfies CloseNotice))
    super.close(closure, reason)
  }
}

export const isFromExplorer = ({ url = '' }: IncomingMessage): boolean =>
  new URLSearchParams(url.split('?')[1]).get('protocol') === EXPLORER_PROTOCOL

const unproven = (reason: string): Verdict => ({ closure: Closure.Unproven, reason })

export class ExplorerTransport extends WebSocketTransport {
  accepts(request: IncomingMessage): boolean {
    return isFromExplorer(request)
  }

  protected open(socket: WebSocket): PlayerWebSocket {
    return new ExplorerSocket(socket)
  }

  protected async verify({ proof, nonce, hosts, path, admission }: Answer): Promise<Verdict> {
    const { trust = {} } = this.scenes
    const paths = hosts.map((host) => joinPath(host + path, nonce))
    const signed = await readSignedHeaders(Object(proof.headers), paths, trust.contractWallets)
    if (!signed) return WRONG_SIGNATURE
    if (signed.isExpired) return unproven("the signature is over a minute old or early; check the player's clock")
    try {
      const sceneJson = await admission.sceneJson?.()
      if (!sceneJson) return { closure: Closure.NoSuchScene, reason: 'no scene with a server is at this path' }
      if (!sceneJson.serverUrl) return unproven('the scene.json that this server has lacks a "serverUrl"')
      const reason = await foreignnessOf(signed.metadata, sceneJson, hosts, trust)
      return reason ? unproven(reason) : { address: signed.address }
    } catch {
      return { closure: Closure.Busy, reason: 'the server cannot look the scene up just now' }
    }
  }
}
