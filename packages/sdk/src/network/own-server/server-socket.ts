/**
 * A bundle's own WebSocket to its server: it proves who the player is, and comes back by itself after a loss.
 *
 * It uses only what the desktop explorer's WebSocket has. That one has no `addEventListener` and no close codes, sends no
 * close after a failed dial, and throws from `close` unless it is open. Time passes here only through `check`.
 *
 * Only the host ends a dial that has not opened. Native Bevy asks the player before each one, and closing the socket does
 * not take the question back, so a dial that was given up and made again would leave two questions waiting.
 */
import {
  type Challenge,
  Closure,
  DifferenceReader,
  EXPLORER_PROTOCOL,
  type ExplorerProof,
  type CloseNotice,
  isFinal,
  joinPath,
  type Referral
} from '@diorama/crdt'
import { getHeaders } from '~system/SignedFetch'
import { getUserData } from '~system/UserIdentity'

export interface SocketListener {
  onMessage(message: Uint8Array): void
  /** `isLast` if no further attempt follows. */
  onClose(reason: string, isLast: boolean): void
}

const FIRST_RETRY_MS = 250
const LONGEST_RETRY_MS = 5000
/** A server says something at least once a second, so this much silence means that the way to it is gone. */
const SILENCE_MS = 10_000
/** How long a player waits between their proof and the welcome, since a room may have to be opened for them. */
const PLACING_MS = 30_000
/** What Bevy's error says if the player has refused. They are then not asked again at once. */
const REFUSAL = /user denied/i
const AFTER_REFUSAL_MS = 60_000
const MAX_ALTERNATES = 16

export class ServerSocket {
  private socket: WebSocket | undefined
  private isAdmitted = false
  /** While there is a socket, when to give it up. While there is none, when to dial. */
  private dueAt = 0
  private retryMs = FIRST_RETRY_MS
  private readonly scheme: string
  /** Each is a host and a path. The first is that of scene.json, and the others are further nodes of a cluster. */
  private places: string[]
  private failures = 0

  constructor(
    url: string,
    private readonly listener: SocketListener
  ) {
    const [scheme, place] = url.split('://')
    this.scheme = scheme
    this.places = [place.includes('/') ? place : `${place}/`]
  }

  /** Call it in every tick. */
  check(): void {
    if (Date.now() < this.dueAt) return
    if (!this.socket) this.dial(this.places[this.failures % this.places.length])
    else if (this.socket.readyState < WebSocket.OPEN) this.dueAt = Date.now() + SILENCE_MS
    else this.end('the server went silent')
  }

  /** What is sent while there is no connection is lost. The message must be a whole buffer, and no view into one. */
  send(message: Uint8Array): void {
    try {
      if (this.isAdmitted) this.socket!.send(message as unknown as string)
    } catch {
      this.end('the connection was lost')
    }
  }

  /** Ends the present connection. Another is dialled soon, unless this was the last. */
  end(reason: string, isLast = false): void {
    this.hangUp()
    this.failures++
    // At random within the second half, so that a crowd does not come back all at once.
    this.dueAt = isLast ? Infinity : Date.now() + this.retryMs * (0.5 + Math.random() / 2)
    this.retryMs = Math.min(this.retryMs * 2, LONGEST_RETRY_MS)
    this.listener.onClose(reason, isLast)
  }

  private dial(place: string, room?: string): void {
    const query = `?protocol=${EXPLORER_PROTOCOL}${room === undefined ? '' : `&room=${encodeURIComponent(room)}`}`
    try {
      // Every node is dialled with the scheme of scene.json, so that no server can take a player off TLS.
      this.socket = new WebSocket(`${this.scheme}://${place}${query}`)
    } catch (error) {
      return this.end((error as Error).message)
    }
    const { socket } = this
    const differences = new DifferenceReader()
    this.dueAt = Date.now() + SILENCE_MS
    Object.assign(socket, { binaryType: 'arraybuffer' })
    socket.onopen = () => socket === this.socket && (this.dueAt = Date.now() + SILENCE_MS)
    socket.onerror = socket.onclose = (event: unknown) => {
      if (socket !== this.socket) return
      const isRefused = REFUSAL.test(Object(event).message)
      if (isRefused) this.retryMs = AFTER_REFUSAL_MS
      this.end(isRefused ? 'the player did not allow it' : 'the connection failed')
    }
    socket.onmessage = ({ data }) => {
      if (socket !== this.socket) return
      this.dueAt = Date.now() + SILENCE_MS
      if (typeof data !== 'string') return this.take(data as ArrayBuffer | Uint8Array, differences)
      this.answer(data, place, room !== undefined).catch(
        (error: Error) => socket === this.socket && this.end(`the player cannot be proven: ${error.message}`)
      )
    }
  }

  private take(data: ArrayBuffer | Uint8Array, differences: DifferenceReader): void {
    this.isAdmitted = true
    this.failures = 0
    this.retryMs = FIRST_RETRY_MS
    // It is copied, since the explorer may use its buffer again.
    const message = differences.rebuild(new Uint8Array(ArrayBuffer.isView(data) ? data : new Uint8Array(data)))
    if (message) this.listener.onMessage(message)
    else this.end('the server sent a malformed message')
  }

  private async answer(text: string, place: string, wasReferred: boolean): Promise<void> {
    const { socket } = this
    const said = JSON.parse(text) as Challenge | Referral | CloseNotice
    if ('closure' in said) return this.end(said.reason, isFinal(said.closure))
    if ('place' in said) {
      if (wasReferred) return this.end('it was referred twice')
      this.hangUp()
      return this.dial(said.place, said.room)
    }
    if (!/^[0-9a-f]{32}$/.test(said.nonce)) throw new Error('the challenge is malformed')
    if (said.alternates) this.places = [this.places[0], ...said.alternates.slice(0, MAX_ALTERNATES)]
    const url = `https://${place.split('/')[0]}${joinPath(place, said.nonce)}`
    const [{ headers }, { data: user }] = await Promise.all([
      getHeaders({ url, init: { method: 'GET', headers: {} } }),
      getUserData({})
    ])
    if (socket !== this.socket) return
    const proof: ExplorerProof = {
      headers,
      displayName: user?.displayName ?? '',
      isGuest: !user?.hasConnectedWeb3,
      readsDifferences: true
    }
    socket!.send(JSON.stringify(proof))
    this.dueAt = Date.now() + PLACING_MS
  }

  private hangUp(): void {
    const { socket } = this
    this.socket = undefined
    this.isAdmitted = false
    if (socket && socket.readyState <= WebSocket.OPEN) socket.close(Closure.Left)
  }
}
