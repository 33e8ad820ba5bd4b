/**
 * Follows the transfer of the state to each connection, so that the scene sends one copy and no faster than it is read.
 *
 * A player's scene asks for the state every two seconds until it has all of it. Those repeats are held back here: passed
 * on, each would start another copy.
 */
import { PacketKind } from '@diorama/crdt'

interface Transfer {
  phase: 'asked' | 'sending' | 'sent'
  unreadBytes: number
  /** When the player last read a part, in seconds. */
  readAt: number
}

/** The scene sends a connection no further part while this much of the state is on its way there. */
const WINDOW_BYTES = 512 * 1024
/** A request that comes this long after the player has read the last part is no repeat. */
const REPEAT_SECONDS = 3

export class StatePacing {
  /** The connections that get each change as a part of their state, and have no use for it besides. */
  readonly receiving = new Set<number>()
  private readonly transfers = new Map<number, Transfer>()

  constructor(private readonly nowSeconds: () => number) {}

  /** Whether to pass a packet of a player's on to the scene. */
  admits(connection: number, packet: Uint8Array): boolean {
    if (packet[0] !== PacketKind.StateRequest) return true
    const { phase = 'asked', unreadBytes = 0, readAt = 0 } = this.transfers.get(connection) ?? {}
    const isLongDone = phase === 'sent' && unreadBytes === 0 && this.nowSeconds() - readAt >= REPEAT_SECONDS
    if (phase !== 'asked' && !isLongDone) return false
    this.transfers.set(connection, { phase: 'asked', unreadBytes, readAt })
    return true
  }

  /** The rate limit has dropped some of the player's changes, so they need the state again. */
  allowAnother(connection: number): void {
    const transfer = this.transfers.get(connection)
    if (transfer?.phase === 'sent') transfer.phase = 'asked'
  }

  /** Whether a connection can take another part of the state, or `null` if it has not asked for the state. */
  canSend(connection: number | undefined): boolean | null {
    const transfer = connection === undefined ? undefined : this.transfers.get(connection)
    return transfer ? transfer.unreadBytes < WINDOW_BYTES : null
  }

  sent(connection: number, part: Uint8Array): void {
    const transfer = this.transfers.get(connection)
    if (!transfer) return
    const isLast = part.length === 1
    transfer.unreadBytes += part.length
    transfer.phase = isLast ? 'sent' : 'sending'
    if (isLast) this.receiving.delete(connection)
    else this.receiving.add(connection)
  }

  read(connection: number, bytes: number): void {
    const transfer = this.transfers.get(connection)
    if (transfer)
      Object.assign(transfer, { unreadBytes: Math.max(0, transfer.unreadBytes - bytes), readAt: this.nowSeconds() })
  }

  leave(connection: number): void {
    this.transfers.delete(connection)
    this.receiving.delete(connection)
  }
}
