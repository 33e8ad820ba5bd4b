/**
 * A player's WebSocket, as a room sees it.
 *
 * The system's buffers and those of a proxy can hold megabytes, so that a message has left says little. A ping follows
 * every few messages, and its answer, which every client gives by itself, says how far the player has read.
 */
import { Closure, type Referral } from '@diorama/crdt'
import type { WebSocket } from 'ws'
import type { Applicant } from './player-transport.js'

const BYTES_BETWEEN_PINGS = 32 * 1024
/** What a waiting message takes besides its bytes. */
const MESSAGE_OVERHEAD_BYTES = 256
/** A peer that does not read would otherwise keep all that waits for it. */
const CLOSING_MS = 1000
/** How often a player may ping between two calls of `checkLife`. Each ping makes the server queue an answer. */
const MAX_PINGS_FROM_PLAYER = 1000

export class PlayerWebSocket implements Applicant {
  readBytes = 0
  readsDifferences = false
  private sentBytes = 0
  private sentBytesAtPing = 0
  private waitingMessages = 0
  private pingsFromPlayer = 0
  private hasAnswered = true
  private readonly onSent = (): void => void this.waitingMessages--

  constructor(readonly socket: WebSocket) {
    // A close follows every error.
    socket.on('error', () => {})
    socket.on('ping', () => ++this.pingsFromPlayer > MAX_PINGS_FROM_PLAYER && socket.terminate())
    socket.on('pong', (data) => {
      this.hasAnswered = true
      this.readBytes = Math.max(this.readBytes, Math.min(Number(String(data)) || 0, this.sentBytes))
    })
  }

  get bufferedBytes(): number {
    return this.socket.bufferedAmount + this.waitingMessages * MESSAGE_OVERHEAD_BYTES
  }

  send(message: Uint8Array): void {
    this.waitingMessages++
    this.sentBytes += message.length
    this.socket.send(message, this.onSent)
    if (this.sentBytes - this.sentBytesAtPing >= BYTES_BETWEEN_PINGS) this.ping()
  }

  close(code: Closure, reason: string): void {
    this.socket.close(code, reason)
    const patience = setTimeout(() => this.socket.terminate(), CLOSING_MS)
    this.socket.once('close', () => clearTimeout(patience))
  }

  refer(referral: Referral): void {
    this.socket.send(JSON.stringify(referral))
    this.close(Closure.Left, 'the room is elsewhere')
  }

  /** Ends the connection if no ping at all has been answered since the last check. */
  checkLife(): void {
    if (!this.hasAnswered) return this.socket.terminate()
    this.hasAnswered = false
    this.pingsFromPlayer = 0
    this.ping()
  }

  private ping(): void {
    this.socket.ping(String((this.sentBytesAtPing = this.sentBytes)))
  }
}
