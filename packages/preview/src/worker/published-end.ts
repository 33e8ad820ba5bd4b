/** A published scene. It reaches the internet as any page does: from the player's browser, under CORS. */
import { type Credentials, type Internet, signedHeaders, type Socket, type SocketEvent } from '@diorama/host'
import type { Build, TabFunctions } from '../control.js'
import { socketUrl, type Source } from './server-end.js'

const RETRY_MS = 2000
const REQUEST_MS = 30_000
const MAX_UNREAD_EVENTS = 10_000

function openSocket(url: string, protocols: string[], signal: AbortSignal): Socket {
  const socket = Object.assign(new WebSocket(url, protocols), { binaryType: 'arraybuffer' as const })
  const events: SocketEvent[] = []
  let wake: (() => void) | undefined
  const add = (event: SocketEvent): void => {
    if (events.push(event) > MAX_UNREAD_EVENTS) socket.close()
    wake?.()
  }
  socket.onopen = () => add({ type: 'open', protocol: socket.protocol })
  socket.onmessage = ({ data }) =>
    add({ type: 'message', data: typeof data === 'string' ? data : new Uint8Array(data) })
  socket.onerror = () => add({ type: 'error', message: `The socket to ${url} failed.` })
  socket.onclose = ({ code, reason, wasClean }) => add({ type: 'close', code, reason, wasClean })
  signal.addEventListener('abort', () => socket.close())
  return {
    send: (data) => socket.send(data as string),
    close: (code, reason) => socket.close(code ?? undefined, reason ?? undefined),
    async takeEvents() {
      if (events.length === 0) await new Promise<void>((resolve) => (wake = resolve))
      return events.splice(0)
    }
  }
}

export class PublishedEnd implements Source {
  private run = new AbortController()

  readonly internet: Internet = {
    fetch: async ({ url, timeout = REQUEST_MS, ...init }) => {
      if (!/^https?:/i.test(url)) throw new Error(`Cannot fetch ${url}. Give an http or https address.`)
      const signal = AbortSignal.any([this.run.signal, AbortSignal.timeout(Math.min(timeout, REQUEST_MS))])
      const response = await fetch(url, { ...init, signal, credentials: 'omit' })
      const { status, statusText } = response
      const headers: Record<string, string> = {}
      response.headers.forEach((value, name) => (headers[name] = value))
      return {
        status,
        statusText,
        headers,
        body: await response.text(),
        url: response.redirected ? response.url : undefined
      }
    },
    sign: (request, scene) => signedHeaders(request, scene, this.guest.sign),
    openSocket: (url, protocols) => openSocket(url, protocols, this.run.signal)
  }

  /** `path` is such as `/scenes/arena`. */
  constructor(
    private readonly path: string,
    private readonly tab: TabFunctions,
    private readonly guest: Credentials
  ) {
    void this.loadVersion('')
  }

  roomUrl({ version }: Build): URL {
    return socketUrl(`${this.path}?version=${version}`)
  }

  hangUp(): void {
    this.run.abort()
    this.run = new AbortController()
  }

  async loadVersion(version: string): Promise<void> {
    try {
      const response = await fetch(`${this.path}/build?version=${encodeURIComponent(version)}`)
      const build = await response.json()
      if (!response.ok) throw new Error(build.error)
      this.tab.showProblems([])
      this.tab.load(build)
    } catch (error) {
      this.tab.showProblems([{ title: 'The scene did not load', text: `${(error as Error).message} Trying again.` }])
      setTimeout(() => void this.loadVersion(version), RETRY_MS)
    }
  }
}
