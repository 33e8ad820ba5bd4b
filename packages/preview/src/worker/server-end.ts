/** The worker's end of the control socket. It comes back by itself when the local server does. */
import { fromJson, type Internet, toJson } from '@diorama/host'
import { type BirpcReturn, createBirpc } from 'birpc'
import {
  type Build,
  CONTROL_PATH,
  ROOM_PATH,
  SCENE_PARAMETER,
  type ServerFunctions,
  type TabFunctions
} from '../control.js'

const RETRY_MS = 500
const GONE = { title: 'The preview server is gone', text: 'Run "diorama start" again. This page will find it.' }

export const socketUrl = (path: string): URL => new URL(path, location.href.replace(/^http/, 'ws'))

/** Where a tab gets its scene from: a preview's local server, or one that the scene was published to. */
export interface Source {
  readonly internet: Internet
  roomUrl(build: Build): URL
  /** Only a preview has a terminal to print in. */
  printNotice?(text: string): void
  /** Ends the requests and sockets of the scene's last run. */
  hangUp(): void
  loadVersion?(version: string): void
}

export class ServerEnd implements Source {
  private remote!: BirpcReturn<ServerFunctions, TabFunctions>
  private lastSocket = 0

  /** A scene reaches the internet through the local server, which holds it to the same policy as `diorama run`. */
  readonly internet: Internet = {
    fetch: (request) => this.remote.fetch(request),
    sign: (request, scene) => this.remote.sign(request, scene),
    openSocket: (url, protocols) => {
      const id = ++this.lastSocket
      const { remote } = this
      const opened = remote.openSocket(id, url, protocols)
      const ignore = (): void => {}
      opened.catch(ignore)
      return {
        send: (data) => void remote.sendOnSocket(id, data).catch(ignore),
        close: (code, reason) => void remote.closeSocket(id, code, reason).catch(ignore),
        takeEvents: () =>
          opened
            .then(() => remote.takeSocketEvents(id))
            .catch(({ message }: Error) => [
              { type: 'error', message },
              { type: 'close', code: 1006, reason: message, wasClean: false }
            ])
      }
    }
  }

  /** `member` is the scene's number in its workspace. */
  constructor(
    private readonly tab: TabFunctions,
    private readonly member: number
  ) {
    this.open()
  }

  roomUrl(): URL {
    return this.urlOf(ROOM_PATH)
  }

  printNotice(text: string): void {
    this.remote.printNotice(text).catch(() => {})
  }

  hangUp(): void {
    this.remote.hangUp().catch(() => {})
  }

  private urlOf(path: string): URL {
    return socketUrl(this.member ? `${path}?${SCENE_PARAMETER}=${this.member}` : path)
  }

  private open(): void {
    const socket = new WebSocket(this.urlOf(CONTROL_PATH))
    const remote = (this.remote = createBirpc<ServerFunctions, TabFunctions>(this.tab, {
      post: (text) => socket.send(text),
      on: (listener) => (socket.onmessage = ({ data }) => listener(data)),
      serialize: toJson,
      deserialize: fromJson,
      timeout: -1
    }))
    socket.onclose = () => {
      remote.$close()
      this.tab.showProblems([GONE])
      setTimeout(() => this.open(), RETRY_MS)
    }
  }
}
