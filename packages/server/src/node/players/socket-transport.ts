/** The room layer: plain WebSockets. */
import { randomBytes } from 'node:crypto'
import type { EventEmitter } from 'node:events'
import type { IncomingMessage } from 'node:http'
import { type Challenge, Closure, joinText, MAX_MESSAGE_BYTES, type Proof, PROTOCOL } from '@diorama/host'
import type { Identity } from '@diorama/world'
import { type WebSocket, WebSocketServer } from 'ws'
import { signerOf } from '../keys.js'
import type { Door, RoomDirectory, RoomLayer } from './player-transport.js'
import { SocketPeer } from './player-web-socket.js'

const HANDSHAKE_MS = 10_000
const MAX_HANDSHAKES = 1000
/** A player who answers no ping between two of these is gone. */
const PING_MS = 15_000
const MAX_NAME_LENGTH = 30

async function identityIn(answer: string, texts: string[]): Promise<Identity | undefined> {
  let proof: Proof
  try {
    proof = Object(JSON.parse(answer))
  } catch {
    return
  }
  const userId = await signerOf(proof.authChain, texts)
  if (!userId) return
  const name = typeof proof.displayName === 'string' ? proof.displayName.replace(/\p{C}/gu, '') : ''
  const displayName = Array.from(name).slice(0, MAX_NAME_LENGTH).join('') || `Guest ${userId.slice(-4)}`
  return { userId, displayName, isGuest: proof.isGuest !== false }
}

export class SocketLayer implements RoomLayer {
  private readonly sockets = new WebSocketServer({
    noServer: true,
    maxPayload: MAX_MESSAGE_BYTES,
    handleProtocols: (offered) => offered.has(PROTOCOL) && PROTOCOL
  })
  private readonly peers = new Set<SocketPeer>()
  private readonly unproven = new Set<SocketPeer>()
  private pinger: NodeJS.Timeout | undefined

  open(server: EventEmitter, rooms: RoomDirectory): void {
    server.on('upgrade', (request, stream, head) =>
      this.sockets.handleUpgrade(request, stream, head, (socket) => this.challenge(socket, request, rooms))
    )
    this.pinger = setInterval(() => this.peers.forEach((peer) => peer.checkLife()), PING_MS)
  }

  close(): Promise<void> {
    clearInterval(this.pinger)
    for (const peer of this.unproven) peer.close(Closure.Stopping, 'the server is stopping')
    return new Promise((resolve) => this.sockets.close(() => resolve()))
  }

  private challenge(socket: WebSocket, request: IncomingMessage, rooms: RoomDirectory): void {
    const peer = new SocketPeer(socket)
    const [path, search] = request.url!.split('?')
    const door = rooms.find(path, new URLSearchParams(search))
    if (socket.protocol !== PROTOCOL) return peer.close(Closure.BrokeRules, `this server speaks only ${PROTOCOL}`)
    if (!door) return peer.close(Closure.NoSuchScene, 'there is no scene at this path; /health lists them')
    if (this.unproven.size >= MAX_HANDSHAKES) return peer.close(Closure.Busy, 'too many are connecting')

    const nonce = randomBytes(16).toString('hex')
    const texts = rooms.hostsFor(request).map((host) => joinText(host, path, nonce))
    const patience = setTimeout(() => peer.close(Closure.TooSlow, 'the challenge was not answered'), HANDSHAKE_MS)
    const settle = (): void => {
      clearTimeout(patience)
      this.unproven.delete(peer)
    }
    this.unproven.add(peer)
    this.peers.add(peer)
    socket.once('close', settle).once('close', () => this.peers.delete(peer))
    socket.once('message', async (answer: Buffer) => {
      const identity = await identityIn(answer.toString(), texts)
      clearTimeout(patience)
      if (!identity) peer.close(Closure.Unproven, "the signature is wrong, or is not for this server's public address")
      else if (socket.readyState === socket.OPEN) await this.admit(peer, door, identity)
      settle()
    })
    socket.send(JSON.stringify({ nonce, alternates: door.alternates } satisfies Challenge))
  }

  private async admit(peer: SocketPeer, door: Door, identity: Identity): Promise<void> {
    const { socket } = peer
    const seat = await door.admit(peer, identity)
    if (socket.readyState !== socket.OPEN) seat?.leave()
    else if (seat) socket.on('message', (message: Buffer) => seat.receive(message)).once('close', () => seat.leave())
  }
}
