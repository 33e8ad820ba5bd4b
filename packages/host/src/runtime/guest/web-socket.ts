/** `WebSocket` as WHATWG defines it, within the subset of ADR-133. Binary messages always come as an ArrayBuffer. */
import type { SocketEvent } from '../../internet/internet.js'
import type { HostFunctions } from './host-functions.js'
import { isToken } from './http-syntax.js'

type Listener = ((event: object) => unknown) | { handleEvent(event: object): unknown }

const STATES = { CONNECTING: 0, OPEN: 1, CLOSING: 2, CLOSED: 3 }
const ABNORMAL_CLOSURE = 1006
const MAX_REASON_BYTES = 123
/** Turns of the promise queue. They cover a chain of this many awaits, such as a library's between `open` and its caller. */
const TURNS_BETWEEN_EVENTS = 16

/** QuickJS has no DOMException, and libraries tell these apart by name. */
const namedError = (name: string, message: string): Error => Object.assign(new Error(message), { name })

/** The size of the text as UTF-8, in which half a surrogate pair becomes a replacement character. */
const byteLengthOf = (text: string): number =>
  text.replace(/[\u0080-\u{10ffff}]/gu, (character) =>
    character.length === 2 ? 'four' : character < '\u0800' ? '22' : '333'
  ).length

function checkedUrl({ normalUrl }: HostFunctions, given: unknown): string {
  const url = normalUrl(String(given))?.replace(/^http/, 'ws')
  if (url && /^wss?:/.test(url) && !url.includes('#')) return url
  throw namedError('SyntaxError', `"${given}" is not a socket's address. Write it as wss://HOST/PATH, with no "#".`)
}

/** Colyseus's client passes an object of options here, and counts on the throw to learn that this is not Node. */
function checkedProtocols(given: unknown): string[] {
  const isList = typeof given === 'object' && given !== null && Symbol.iterator in given
  const protocols = isList ? Array.from(given as Iterable<unknown>, String) : [String(given)]
  const isRepeated = new Set(protocols.map((each) => each.toLowerCase())).size < protocols.length
  if (protocols.every(isToken) && !isRepeated) return protocols
  throw namedError('SyntaxError', `"${protocols}" is no list of subprotocols. Give distinct names, with no spaces.`)
}

export function createWebSocketClass(host: HostFunctions): object {
  class WebSocket {
    readonly url: string
    readyState = STATES.CONNECTING
    protocol = ''
    extensions = ''
    binaryType = 'arraybuffer'
    onopen: Listener | null = null
    onmessage: Listener | null = null
    onerror: Listener | null = null
    onclose: Listener | null = null
    /** There is none if the host would not open the socket. */
    #id: number | undefined
    #listeners: { type: string; listener: Listener; once: boolean }[] = []
    /** The standard has these count until the scene's code has run to its end, however fast they leave. */
    #justSentBytes = 0
    /** What is sent after a close never leaves, and counts for ever. */
    #discardedBytes = 0

    constructor(url: unknown, givenProtocols: unknown = []) {
      this.url = checkedUrl(host, url)
      const protocols = checkedProtocols(givenProtocols)
      try {
        this.#id = host.WebSocket({ url: String(url), protocols })
        void this.#listen(this.#id)
      } catch (error) {
        const { message } = error as Error
        setImmediate(() => {
          this.#dispatch({ type: 'error', message })
          this.#dispatch({ type: 'close', code: ABNORMAL_CLOSURE, reason: message, wasClean: false })
        })
      }
    }

    get bufferedAmount(): number {
      const backlog = this.#id === undefined ? 0 : host.socketBacklog(this.#id)
      return Math.max(backlog, this.#justSentBytes) + this.#discardedBytes
    }

    send(given: unknown): void {
      if (this.readyState === STATES.CONNECTING)
        throw namedError('InvalidStateError', 'The socket is not open yet. Send from onopen, or later.')
      const data = given instanceof ArrayBuffer || ArrayBuffer.isView(given) ? given : String(given)
      const bytes = typeof data === 'string' ? byteLengthOf(data) : data.byteLength
      if (this.readyState !== STATES.OPEN) return void (this.#discardedBytes += bytes)
      host.socketSend({ id: this.#id!, data })
      if (this.#justSentBytes === 0) setImmediate(() => (this.#justSentBytes = 0))
      this.#justSentBytes += bytes
    }

    close(givenCode?: unknown, givenReason?: unknown): void {
      const reason = givenReason === undefined ? undefined : String(givenReason)
      const code = givenCode === undefined ? (reason ? 1000 : undefined) : Math.round(Number(givenCode))
      if (code !== undefined && code !== 1000 && !(code >= 3000 && code <= 4999))
        throw namedError('InvalidAccessError', `A socket closes with 1000, or with 3000 to 4999, and not with ${code}.`)
      if (reason && byteLengthOf(reason) > MAX_REASON_BYTES)
        throw namedError('SyntaxError', `The reason for closing may take ${MAX_REASON_BYTES} bytes. Shorten it.`)
      if (this.readyState >= STATES.CLOSING) return
      this.readyState = STATES.CLOSING
      if (this.#id !== undefined) host.socketClose({ id: this.#id, code, reason })
    }

    addEventListener(type: string, listener: Listener, options?: { once?: boolean }): void {
      if (!this.#listeners.some((each) => each.type === type && each.listener === listener))
        this.#listeners = [...this.#listeners, { type, listener, once: Boolean(options?.once) }]
    }

    removeEventListener(type: string, listener: Listener): void {
      this.#listeners = this.#listeners.filter((each) => each.type !== type || each.listener !== listener)
    }

    async #listen(id: number): Promise<void> {
      for (let isOver = false; !isOver;) {
        for (const event of await host.socketEvents(id)) {
          this.#dispatch(event)
          isOver = event.type === 'close'
          // In a browser each event is a task, so code that awaited the last one has gone on before the next.
          for (let turn = 0; turn < TURNS_BETWEEN_EVENTS; turn++) await undefined
        }
      }
    }

    #dispatch(received: SocketEvent): void {
      const { type } = received
      const event: Record<string, unknown> = { ...received, target: this, currentTarget: this }
      if (received.type === 'open') {
        if (this.readyState !== STATES.CONNECTING) return
        Object.assign(this, { readyState: STATES.OPEN, protocol: received.protocol })
      } else if (received.type === 'message') {
        if (this.readyState !== STATES.OPEN) return
        if (typeof received.data !== 'string') event.data = received.data.buffer
      } else {
        this.readyState = STATES.CLOSED
      }
      const added = this.#listeners.filter((each) => each.type === type)
      this.#listeners = this.#listeners.filter((each) => each.type !== type || !each.once)
      // In an async function, a listener's throw is reported and stops nothing.
      const call = async (listener: Listener): Promise<unknown> =>
        typeof listener === 'function' ? listener.call(this, event) : listener.handleEvent(event)
      for (const listener of [this[`on${type}`], ...added.map((each) => each.listener)])
        if (listener) void call(listener)
    }
  }
  Object.assign(WebSocket.prototype, STATES)
  return Object.assign(WebSocket, STATES)
}
