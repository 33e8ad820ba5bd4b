/** The transport of Diorama's own hosts and bots: a WebSocket, opened by the handshake of `crdt/wire/handshake.ts`. */
import { randomBytes } from 'node:crypto'
import type { IncomingMessage } from 'node:http'
import type { Duplex } from 'node:stream'
import { type Challenge, Closure, joinText, MAX_MESSAGE_BYTES, type Proof, PROTOCOL } from '@diorama/crdt'
import type { Identity } from '@diorama/world'
import { type WebSocket, WebSocketServer } from 'ws'
import { signerOf } from '../keys.js'
import type { Admission, SceneDirectory, PlayerTransport } from './player-transport.js'
import { PlayerWebSocket } from './player-web-socket.js'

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

export class SocketTransport implements PlayerTransport {
  private readonly sockets = new WebSocketServer({
    noServer: true,
    maxPayload: MAX_MESSAGE_BYTES,
    handleProtocols: (offered) => offered.has(PROTOCOL) && PROTOCOL
  })
  private readonly players = new Set<PlayerWebSocket>()
  private readonly unproven = new Set<PlayerWebSocket>()
  private readonly pinger = setInterval(() => this.players.forEach((player) => player.checkLife()), PING_MS)

  constructor(private readonly scenes: SceneDirectory) {}

  /** It takes whatever no earlier transport has, so that a client of another protocol is told what this server speaks. */
  accepts(): boolean {
    return true
  }

  accept(request: IncomingMessage, stream: Duplex, head: Buffer): void {
    this.sockets.handleUpgrade(request, stream, head, (socket) => this.challenge(socket, request))
  }

  close(): Promise<void> {
    clearInterval(this.pinger)
    for (const player of this.unproven) player.close(Closure.Stopping, 'the server is stopping')
    return new Promise((resolve) => this.sockets.close(() => resolve()))
  }

  private challenge(socket: WebSocket, request: IncomingMessage): void {
    const player = new PlayerWebSocket(socket)
    const [path, search] = request.url!.split('?')
    const admission = this.scenes.find(path, new URLSearchParams(search))
    if (socket.protocol !== PROTOCOL) return player.close(Closure.BrokeRules, `this server speaks only ${PROTOCOL}`)
    if (!admission) return player.close(Closure.NoSuchScene, 'there is no scene at this path; /health lists them')
    if (this.unproven.size >= MAX_HANDSHAKES) return player.close(Closure.Busy, 'too many are connecting')

    const nonce = randomBytes(16).toString('hex')
    const texts = this.scenes.hostsFor(request).map((host) => joinText(host, path, nonce))
    const patience = setTimeout(() => player.close(Closure.TooSlow, 'the challenge was not answered'), HANDSHAKE_MS)
    const settle = (): void => {
      clearTimeout(patience)
      this.unproven.delete(player)
    }
    this.unproven.add(player)
    this.players.add(player)
    socket.once('close', settle).once('close', () => this.players.delete(player))
    socket.once('message', async (answer: Buffer) => {
      const identity = await identityIn(answer.toString(), texts)
      clearTimeout(patience)
      if (!identity)
        player.close(Closure.Unproven, "the signature is wrong, or is not for this server's public address")
      else if (socket.readyState === socket.OPEN) await this.admit(player, admission, identity)
      settle()
    })
    socket.send(JSON.stringify({ nonce, alternates: admission.alternates } satisfies Challenge))
  }

  private async admit(player: PlayerWebSocket, admission: Admission, identity: Identity): Promise<void> {
    const { socket } = player
    const seat = await admission.admit(player, identity)
    if (socket.readyState !== socket.OPEN) seat?.leave()
    else if (seat) socket.on('message', (message: Buffer) => seat.receive(message)).once('close', () => seat.leave())
  }
}
