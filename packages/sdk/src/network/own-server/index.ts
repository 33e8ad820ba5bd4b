/**
 * Joins a bundle that runs in someone else's explorer to the author's own server.
 *
 * Explorers carry a scene's packets only to rooms that Decentraland hands out. So with `serverUrl` in scene.json, the
 * bundle does what Diorama's hosts otherwise do for it: `ServerSocket` dials the server, `ExplorerPlayer` reports the
 * player's moves, and this class stands in for `sendBinary`. Nothing above it knows the difference.
 */
import { createFrameCodec, type ErrorOutbox, SERVER_ADDRESS, type WireFrame } from '@diorama/crdt'
import type { IEngine } from '@diorama/ecs'
import { coreOf } from '@diorama/ecs/internal'
import { getRealm, getSceneInformation } from '~system/Runtime'
import { decodeUtf8, encodeUtf8 } from '../../internal/utf8.js'
import type { AuthorityHost } from '../authority/authority-sync.js'
import type { SendBinary } from '../packets.js'
import { isServer, roleKnown } from '../role.js'
import { ExplorerPlayer } from './explorer-player.js'
import { ServerSocket, type SocketListener } from './server-socket.js'
import { gatherErrors } from './uncaught-errors.js'

/** The bundler sets it from the `reportPlayerErrors` of scene.json. Without it, the code that reports is left out. */
declare const DIORAMA_REPORTS_ERRORS: boolean

/** An explorer stops ticking a scene that is far away, while its socket goes on receiving. */
const MAX_UNREAD_BYTES = 32 * 1024 * 1024
const MESSAGE_OVERHEAD_BYTES = 64

/** A development bundle in a preview joins that preview's server, and not the public one. */
async function urlToDial(serverUrl: string): Promise<string> {
  if (!DEBUG || !(await getRealm({})).realmInfo?.isPreview) return serverUrl
  // The realm's own address will not do, since the web explorer leaves its port out.
  const { baseUrl } = await getSceneInformation({})
  return baseUrl.replace(/^http(s?:\/\/[^/]*).*/, 'ws$1/')
}

export class OwnServer implements SocketListener, Pick<AuthorityHost, 'sendBinary' | 'watchConnection'> {
  private readonly codec = createFrameCodec({ encode: encodeUtf8, decode: decodeUtf8 })
  private readonly sender = Uint8Array.of(SERVER_ADDRESS.length, ...encodeUtf8(SERVER_ADDRESS))
  private readonly player: ExplorerPlayer
  private socket: ServerSocket | undefined
  private url = ''
  private isConnected = false
  private onConnection: ((isConnected: boolean) => void) | undefined
  private unread: Uint8Array[] = []
  private unreadBytes = 0
  private readonly errors: ErrorOutbox | undefined
  /** Whether the scene has failed to start, so that the connection is only there to say so. */
  private hasFailed = false

  constructor(
    private readonly engine: IEngine,
    serverUrl: string
  ) {
    this.player = new ExplorerPlayer(engine)
    const found = Promise.all([urlToDial(serverUrl), roleKnown]).then(([url]) => {
      if (!isServer()) this.socket = new ServerSocket((this.url = url), this)
    })
    coreOf(engine).faults.watch(found, "the search for the scene's server")
    if (DIORAMA_REPORTS_ERRORS)
      this.errors = gatherErrors(coreOf(engine).faults, () => {
        this.hasFailed = true
        found.then(() => this.socket?.check()).catch(() => {})
      })
  }

  watchConnection(listener: (isConnected: boolean) => void): void {
    this.onConnection = listener
  }

  readonly sendBinary: SendBinary = async ({ peerData }) => {
    this.socket?.check()
    const frames = this.player.report(this.isConnected)
    for (const { data: packets } of peerData) for (const data of packets) frames.push({ type: 'binary', data })
    if (this.isConnected && frames.length > 0)
      for (const message of this.codec.toMessages(frames)) this.socket!.send(message)
    if (this.isConnected) this.sendErrors()

    const data: Uint8Array[] = []
    this.unreadBytes = 0
    for (const message of this.unread.splice(0))
      for (const frame of this.codec.decodeFrames(message) ?? []) this.apply(frame, data)
    return { data }
  }

  onMessage(message: Uint8Array): void {
    if (this.hasFailed) {
      this.sendErrors()
      return this.socket!.end('the scene has failed', true)
    }
    this.unread.push(message)
    if ((this.unreadBytes += message.length + MESSAGE_OVERHEAD_BYTES) > MAX_UNREAD_BYTES)
      this.socket!.end('the scene was not being run')
  }

  onClose(reason: string, isLast: boolean): void {
    if (this.hasFailed) return
    this.unread = []
    this.unreadBytes = 0
    this.setConnected(false)
    const text = `No connection to ${this.url}: ${reason}.`
    if (isLast) coreOf(this.engine).faults.report(new Error(text), "the scene's server")
    else coreOf(this.engine).faults.warn(text, `${text} Trying again.`)
  }

  private sendErrors(): void {
    for (const data of this.errors?.take(Date.now()) ?? [])
      this.socket!.send(this.codec.encodeFrames([{ type: 'binary', data }]))
  }

  /** The explorer shows other players itself, so the frames about them are passed over. */
  private apply(frame: WireFrame, packets: Uint8Array[]): void {
    if (frame.type === 'binary') {
      const packet = new Uint8Array(this.sender.length + frame.data.length)
      packet.set(this.sender)
      packet.set(frame.data, this.sender.length)
      packets.push(packet)
    } else if (frame.type === 'welcome') {
      this.player.reports.welcomed(frame.others.find(({ slot }) => slot === frame.slot)?.position)
      this.setConnected(true)
    } else if (frame.type === 'place') {
      this.player.place(frame)
    } else if (frame.type === 'dropped') {
      coreOf(this.engine).faults.warn(
        'rate-limited',
        "The scene sent packets over the server's rate limit, which dropped them. Send less."
      )
      this.player.reports.doubt()
      // To the scene this is a reconnect, after which it takes the server's state.
      if (frame.hadChanges) for (const isConnected of [false, true]) this.setConnected(isConnected)
    }
  }

  private setConnected(isConnected: boolean): void {
    this.isConnected = isConnected
    this.onConnection?.(isConnected)
  }
}
