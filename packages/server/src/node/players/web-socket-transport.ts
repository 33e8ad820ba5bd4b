/** What the WebSocket transports share: the challenge, the bounds on those who have yet to answer it, and pings. */
import { randomBytes } from 'node:crypto'
import type { IncomingMessage } from 'node:http'
import type { Duplex } from 'node:stream'
import { type Challenge, Closure, MAX_MESSAGE_BYTES, PROTOCOL } from '@diorama/crdt'
import type { Identity } from '@diorama/world'
import { type WebSocket, WebSocketServer } from 'ws'
import type { Admission, PlayerTransport, SceneDirectory } from './player-transport.js'
import type { PlayerWebSocket } from './player-web-socket.js'

/** A player's answer to a challenge, with all that is needed to check it. */
export interface Answer {
  /** Parsed JSON, of any shape. */
  proof: Record<string, unknown>
  nonce: string
  /** The hosts by which players know this server, and the path that this one dialled. */
  hosts: string[]
  path: string
  admission: Admission
}

/** The player's lower-case address, or why they are turned away. A reason has up to 120 bytes. */
export type Verdict = { address: string } | { closure: Closure; reason: string }

export const WRONG_SIGNATURE: Verdict = {
  closure: Closure.Unproven,
  reason: "the signature is wrong, or is not for this server's public address"
}

const HANDSHAKE_MS = 10_000
const MAX_HANDSHAKES = 1000
/** A player who answers no ping between two of these is gone. */
const PING_MS = 15_000
const MAX_NAME_LENGTH = 30

function parsed(text: string): Answer['proof'] {
  try {
    return Object(JSON.parse(text))
  } catch {
    return {}
  }
}

function identityOf(userId: string, proof: Answer['proof']): Identity {
  const name = typeof proof.displayName === 'string' ? proof.displayName.replace(/\p{C}/gu, '') : ''
  const displayName = Array.from(name).slice(0, MAX_NAME_LENGTH).join('') || `Guest ${userId.slice(-4)}`
  return { userId, displayName, isGuest: proof.isGuest !== false }
}

export abstract class WebSocketTransport implements PlayerTransport {
  private readonly sockets = new WebSocketServer({
    noServer: true,
    maxPayload: MAX_MESSAGE_BYTES,
    handleProtocols: (offered) => offered.has(PROTOCOL) && PROTOCOL
  })
  private readonly players = new Set<PlayerWebSocket>()
  private readonly unproven = new Set<PlayerWebSocket>()
  private readonly pinger = setInterval(() => this.players.forEach((player) => player.checkLife()), PING_MS)

  constructor(protected readonly scenes: SceneDirectory) {}

  abstract accepts(request: IncomingMessage): boolean
  /** Wraps a socket that has just opened. It returns nothing if it has closed that at once. */
  protected abstract open(socket: WebSocket): PlayerWebSocket | undefined
  /** It never rejects. */
  protected abstract verify(answer: Answer): Promise<Verdict>

  accept(request: IncomingMessage, stream: Duplex, head: Buffer): void {
    this.sockets.handleUpgrade(request, stream, head, (socket) => this.challenge(socket, request))
  }

  close(): Promise<void> {
    clearInterval(this.pinger)
    for (const player of this.unproven) player.close(Closure.Stopping, 'the server is stopping')
    return new Promise((resolve) => this.sockets.close(() => resolve()))
  }

  private challenge(socket: WebSocket, request: IncomingMessage): void {
    const player = this.open(socket)
    if (!player) return
    const [path, search] = request.url!.split('?')
    const admission = this.scenes.find(path, new URLSearchParams(search))
    if (!admission) return player.close(Closure.NoSuchScene, 'there is no scene at this path; /health lists them')
    if (this.unproven.size >= MAX_HANDSHAKES) return player.close(Closure.Busy, 'too many are connecting')

    const nonce = randomBytes(16).toString('hex')
    const hosts = this.scenes.hostsFor(request)
    const patience = setTimeout(() => player.close(Closure.TooSlow, 'the challenge was not answered'), HANDSHAKE_MS)
    const settle = (): void => {
      clearTimeout(patience)
      this.unproven.delete(player)
    }
    this.unproven.add(player)
    this.players.add(player)
    socket.once('close', settle).once('close', () => this.players.delete(player))
    socket.once('message', async (answer: Buffer) => {
      const proof = parsed(answer.toString())
      player.readsDifferences = proof.readsDifferences === true
      const verdict = await this.verify({ proof, nonce, hosts, path, admission })
      clearTimeout(patience)
      if ('closure' in verdict) player.close(verdict.closure, verdict.reason)
      else if (socket.readyState === socket.OPEN)
        await this.admit(player, admission, identityOf(verdict.address, proof))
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
