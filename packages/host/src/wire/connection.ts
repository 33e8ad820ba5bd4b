/** A player's WebSocket to a server: it proves who they are, and comes back by itself after a loss. */
import {
  type AuthLink,
  type Challenge,
  Closure,
  DifferenceReader,
  isFinal,
  joinText,
  type Proof,
  PROTOCOL,
  type Referral
} from '@diorama/crdt'
import { Backoff } from './backoff.js'

/** A player's end of an ordered, reliable connection. */
export interface Wire {
  send(message: Uint8Array): void
}

export interface WireListener {
  onMessage(message: Uint8Array): void
  /** `isFinal` if no further attempt follows. */
  onClose(reason: string, isFinal: boolean): void
}

export interface Credentials extends Omit<Proof, 'authChain'> {
  sign(text: string): AuthLink[] | Promise<AuthLink[]>
}

export interface ConnectionOptions extends WireListener {
  credentials: Credentials
  /** A browser's, or that of the `ws` package. */
  WebSocket: typeof WebSocket
  /** True by default. */
  reconnects?: boolean
  /** Where to rebuild messages, for a listener that keeps no part of one. @unpublished */
  scratch?: Uint8Array
}

const FIRST_RETRY_MS = 200
/** A server says something at least once a second, so this much silence means that the way to it is gone. */
const ALONE = { silentSeconds: 10, longestRetryMs: 5000 }
/** With other nodes to turn to, it gives up on one sooner. */
const IN_CLUSTER = { silentSeconds: 4, longestRetryMs: 1000 }
/** How long a player waits between their proof and the welcome, since a room may have to be opened for them. */
const PLACING_SECONDS = 30
const MAX_ALTERNATES = 16

export class Connection implements Wire {
  /** What the latest message took on the network. @unpublished */
  lastMessageBytes = 0
  private socket: WebSocket | undefined
  private stage: 'dialling' | 'proven' | 'admitted' = 'dialling'
  private readonly backoff = new Backoff(FIRST_RETRY_MS)
  private silentSeconds = 0
  private timer: ReturnType<typeof setTimeout> | undefined
  private alternates: URL[] = []
  /** The hosts that it has lost since it was last admitted. */
  private readonly lostHosts = new Set<string>()
  private dialled: URL

  constructor(
    private readonly url: URL,
    private readonly options: ConnectionOptions
  ) {
    this.open((this.dialled = url))
  }

  /** @unpublished */
  get isAdmitted(): boolean {
    return this.stage === 'admitted'
  }

  /** What is sent while there is no connection is lost. */
  send(message: Uint8Array): void {
    if (this.isAdmitted) this.socket!.send(message as Uint8Array<ArrayBuffer>)
  }

  close(): void {
    this.end(Closure.Left, 'it was closed', true)
  }

  private get patience(): typeof ALONE {
    return this.alternates.length > 0 ? IN_CLUSTER : ALONE
  }

  private open(url: URL): void {
    const socket = (this.socket = new this.options.WebSocket((this.dialled = url), PROTOCOL))
    const differences = new DifferenceReader(this.options.scratch)
    let fault = ''
    socket.binaryType = 'arraybuffer'
    socket.onerror = (event) => (fault = (event as ErrorEvent).message ?? '')
    socket.onclose = ({ code, reason }) => this.end(code, reason || fault || 'the connection was lost', isFinal(code))
    socket.onmessage = ({ data }: MessageEvent<string | ArrayBuffer>) => {
      this.silentSeconds = 0
      if (typeof data === 'string') return void this.answer(socket, data)
      if (this.stage !== 'admitted') this.lostHosts.clear()
      this.stage = 'admitted'
      this.backoff.reset()
      this.lastMessageBytes = data.byteLength
      const message = differences.rebuild(new Uint8Array(data))
      if (message) this.options.onMessage(message)
      else this.end(Closure.Left, 'the server sent a malformed message', false)
    }
    this.silentSeconds = 0
    this.listenForSilence()
  }

  private async answer(socket: WebSocket, text: string): Promise<void> {
    const { sign, displayName, isGuest } = this.options.credentials
    try {
      const said = JSON.parse(text) as Challenge | Referral
      if ('place' in said) return this.follow(said)
      if (!/^[0-9a-f]{32}$/.test(said.nonce)) throw new Error('its challenge is malformed')
      if (said.alternates) this.alternates = said.alternates.slice(0, MAX_ALTERNATES).map((place) => this.urlAt(place))
      const authChain = await sign(joinText(this.dialled.host, this.dialled.pathname, said.nonce))
      if (socket !== this.socket) return
      socket.send(JSON.stringify({ authChain, displayName, isGuest, readsDifferences: true } satisfies Proof))
      this.stage = 'proven'
    } catch (error) {
      if (socket === this.socket) this.end(Closure.Unproven, `it cannot be answered: ${(error as Error).message}`, true)
    }
  }

  private follow({ place, room }: Referral): void {
    if (this.dialled.searchParams.has('room')) throw new Error('it was referred twice')
    const url = this.urlAt(place)
    url.searchParams.set('room', room)
    this.hangUp(Closure.Left)
    this.open(url)
  }

  /** With the scheme that was first given, so that no server can take a player off TLS. */
  private urlAt(place: string): URL {
    return new URL(`${this.url.protocol}//${place}${this.url.search}`)
  }

  private listenForSilence(): void {
    const limit = this.stage === 'proven' ? PLACING_SECONDS : this.patience.silentSeconds
    if (this.silentSeconds++ > limit) this.end(Closure.TooSlow, 'the server went silent', false)
    else this.timer = setTimeout(() => this.listenForSilence(), 1000)
  }

  private hangUp(code: number): void {
    const { socket } = this
    clearTimeout(this.timer)
    this.socket = undefined
    this.stage = 'dialling'
    if (!socket) return
    socket.onmessage = socket.onclose = null
    socket.close(code >= Closure.TooSlow ? code : Closure.Left)
  }

  private nextUrl(): URL {
    this.lostHosts.add(this.dialled.host)
    const untried = [this.url, ...this.alternates].find(({ host }) => !this.lostHosts.has(host))
    if (!untried) this.lostHosts.clear()
    return untried ?? this.url
  }

  private end(code: number, reason: string, isLast: boolean): void {
    this.hangUp(code)
    isLast ||= this.options.reconnects === false
    const retryMs = this.backoff.next(this.patience.longestRetryMs)
    // At random within the second half, so that a crowd does not come back all at once.
    if (!isLast) this.timer = setTimeout(() => this.open(this.nextUrl()), retryMs * (0.5 + Math.random() / 2))
    this.options.onClose(reason, isLast)
  }
}
