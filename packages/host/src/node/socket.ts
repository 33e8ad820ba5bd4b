import { WebSocket } from 'ws'
import type { InternetPolicy } from '../internet/policy.js'
import type { Socket, SocketEvent } from '../internet/internet.js'
import { checkedUrl, guardedLookup } from './guard.js'

const ABNORMAL_CLOSURE = 1006
/** What an event costs besides its data, so that a flood of empty messages also meets the limit. */
const EVENT_BYTES = 64

export class NodeSocket implements Socket {
  backlogBytes = 0
  readonly closed: Promise<unknown>
  private readonly socket: WebSocket
  private events: SocketEvent[] = []
  private unreadBytes = 0
  private unsentMessages = 0
  private wake: (() => void) | undefined

  constructor(
    url: string,
    protocols: string[],
    private readonly policy: InternetPolicy
  ) {
    const options = {
      handshakeTimeout: policy.timeoutMs,
      maxPayload: policy.maxBytes,
      lookup: guardedLookup(policy),
      perMessageDeflate: false
    }
    const socket = (this.socket = new WebSocket(
      checkedUrl(url.replace(/^http/i, 'ws'), ['wss', 'ws'], policy),
      protocols,
      options
    ))
    socket.on('open', () => this.push({ type: 'open', protocol: socket.protocol }))
    socket.on('error', (error: NodeJS.ErrnoException) =>
      this.push({ type: 'error', message: error.message || String(error.code) })
    )
    socket.on('close', (code, reason) =>
      this.push({ type: 'close', code, reason: String(reason), wasClean: code !== ABNORMAL_CLOSURE })
    )
    socket.on('message', (data: Buffer, isBinary) => {
      this.push({ type: 'message', data: isBinary ? new Uint8Array(data) : String(data) })
      if ((this.unreadBytes += data.length + EVENT_BYTES) > policy.maxBytes) socket.pause()
    })
    this.closed = new Promise((resolve) => socket.on('close', resolve))
  }

  send(data: string | Uint8Array): void {
    const { maxBytes } = this.policy
    const bytes = Buffer.byteLength(data)
    if (this.backlogBytes + this.unsentMessages * EVENT_BYTES + bytes > maxBytes)
      throw new Error(`More than ${maxBytes} bytes would wait to be sent on this socket. Send less, or more slowly.`)
    this.backlogBytes += bytes
    this.unsentMessages++
    this.socket.send(data, () => {
      this.backlogBytes -= bytes
      this.unsentMessages--
    })
  }

  close(code?: number, reason?: string): void {
    this.socket.close(code, reason || undefined)
  }

  terminate(): void {
    this.socket.terminate()
  }

  async takeEvents(): Promise<SocketEvent[]> {
    if (this.events.length === 0) await new Promise<void>((resolve) => (this.wake = resolve))
    this.unreadBytes = 0
    if (this.socket.isPaused) this.socket.resume()
    return this.events.splice(0)
  }

  private push(event: SocketEvent): void {
    this.events.push(event)
    this.wake?.()
  }
}
