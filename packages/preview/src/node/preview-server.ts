/** The local server of `diorama start`: the page, its tabs' sockets, the explorers' routes, and the scene's own server. */
import { once } from 'node:events'
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http'
import { isIP } from 'node:net'
import type { Duplex } from 'node:stream'
import { ProjectError, realPath } from '@diorama/build'
import { addressOf, PlayerTransports, isFromExplorer } from '@diorama/server/serve'
import { spawnOf } from '@diorama/world/internal'
import { type WebSocket, WebSocketServer } from 'ws'
import { CONTROL_PATH, ROOM_PATH, SCENE_PARAMETER } from '../control.js'
import { DATA_LAYER_PATH, DataLayer } from './editor/data-layer.js'
import { reply, sendFile, serveExplorer } from './explorer-routes.js'
import { MiniComms } from './explorer-sockets.js'
import { LanListener } from './lan-listener.js'
import { PAGE_FOLDER } from './page-folder.js'
import { PreviewScene, type SceneOptions } from './preview-scene.js'
import { Relay } from './relay.js'
import { connectTab } from './tabs.js'

export { mobileLink, reachableAt } from './mobile-link.js'

export interface PreviewOptions extends SceneOptions {
  dir: string
  host: string
  /** Without one, the first free port from 8000. */
  port?: number
  /** Whether a program on this machine that asks for the mobile link makes the preview listen on the LAN too. */
  opensToPhones?: boolean
}

const WEB_EXPLORER = /^https:\/\/([\w-]+\.)*decentraland\.(org|zone)$/
const FIRST_PORT = 8000
const PORTS_TRIED = 100
const MAX_MESSAGE_BYTES = 32 * 1024 * 1024

async function listen(server: Server, host: string, wanted: number | undefined): Promise<void> {
  for (let port = wanted ?? FIRST_PORT; ; port++) {
    try {
      return void (await once(server.listen(port, host), 'listening'))
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException
      if (code === 'EADDRINUSE' && wanted === undefined && port < FIRST_PORT + PORTS_TRIED) continue
      throw new ProjectError(`Cannot listen on ${host}:${port} (${code}). Choose another with --port or --host.`)
    }
  }
}

/** Another site can point a name of its own at this machine, and would then be the same origin. */
function isOwnHost({ headers: { host = '' } }: IncomingMessage, listeningOn: string): boolean {
  const name = /^(?:\[(.*)]|([\w.-]*))(?::\d+)?$/.exec(host)?.slice(1).join('').toLowerCase() ?? ''
  return isIP(name) !== 0 || name === 'localhost' || name === listeningOn.toLowerCase()
}

/** Browsers let any page open a socket, and say whose it is. Other programs say nothing. */
const isOwnPage = ({ headers: { origin, host } }: IncomingMessage): boolean =>
  origin === undefined || origin.replace(/^https?:\/\//, '') === host

/** One scene of the workspace, with the ways by which its players come. */
interface Member {
  scene: PreviewScene
  relay: Relay
  transports: PlayerTransports
}

function createMember(dir: string, address: string, options: SceneOptions): Member {
  const scene = new PreviewScene(realPath(dir), address, options)
  const relay = new Relay(() => spawnOf(scene.sceneJson!).position)
  const transports = new PlayerTransports({
    find: () => scene.sceneJson && (scene.server ?? relay),
    hostsFor: ({ headers }) => [headers.host!]
  })
  return { scene, relay, transports }
}

export class PreviewServer {
  /** Those of the workspace, or the one. */
  readonly scenes: PreviewScene[]
  /** The first, in which players start. */
  readonly scene: PreviewScene
  /** Such as `127.0.0.1:8000`. */
  readonly address: string
  private readonly sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES })
  private readonly miniComms = new MiniComms()
  private readonly members: Member[]
  private readonly lanListener: LanListener
  private readonly dataLayer: DataLayer | undefined

  private constructor(
    private readonly server: Server,
    private readonly options: PreviewOptions
  ) {
    this.address = addressOf(server)
    this.lanListener = new LanListener(server)
    this.members = [options.dir, ...(options.neighbours ?? [])].map((dir) => createMember(dir, this.address, options))
    this.scenes = this.members.map(({ scene }) => scene)
    this.scene = this.scenes[0]
    this.dataLayer = options.dataLayer ? new DataLayer(this.scene.dir, options.print) : undefined
    server.on('upgrade', (request, stream, head) => this.upgrade(request, stream, head))
    server.on('request', (request, response) =>
      this.answer(request, response).catch(() => reply(response, 400, { error: 'The request is malformed.' }))
    )
  }

  /** It has nothing to show until `scene.rebuild` has succeeded. */
  static async start(options: PreviewOptions): Promise<PreviewServer> {
    const server = createServer()
    await listen(server, options.host, options.port)
    return new PreviewServer(server, options)
  }

  async stop(): Promise<void> {
    this.server.close()
    this.lanListener.close()
    await this.dataLayer?.stop()
    for (const { relay } of this.members) relay.stop()
    for (const socket of this.sockets.clients) socket.terminate()
    await Promise.all(this.members.map(({ scene, transports }) => scene.stop().then(() => transports.close())))
    this.server.closeAllConnections()
  }

  private async answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const [path] = request.url!.split('?')
    response.setHeader('x-content-type-options', 'nosniff')
    if (!isOwnHost(request, this.options.host))
      return reply(response, 403, { error: 'Open the preview as localhost, or by its IP address.' })
    if (path === '/mobile-preview' && this.options.opensToPhones) await this.lanListener.openFor(request)
    if (await serveExplorer(this.scenes, request, response, this.lanListener.address ?? this.address)) return
    if (path === '/' || path.startsWith('/diorama/')) {
      const remote = this.options.allowedHosts ? 'http: https:' : ''
      const policy = [
        "default-src 'self' blob: data:",
        "script-src 'self' blob: 'unsafe-eval'",
        `img-src 'self' blob: data: ${remote}`,
        `media-src 'self' blob: data: ${remote}`,
        "frame-ancestors 'self' vscode-webview:"
      ]
      response.setHeader('content-security-policy', policy.join('; '))
      return sendFile(request, response, PAGE_FOLDER, path === '/' ? 'index.html' : path.slice('/diorama/'.length))
    }
    if (this.scene.singleServer && isOwnPage(request)) return this.scene.singleServer.handle(request, response)
    reply(response, isOwnPage(request) ? 404 : 403, { error: 'There is no such route for you here.' })
  }

  private upgrade(request: IncomingMessage, stream: Duplex, head: Buffer): void {
    const [path, query] = request.url!.split('?')
    const member = this.members[Number(new URLSearchParams(query).get(SCENE_PARAMETER))] as Member | undefined
    const isForExplorers = path === '/' || path.startsWith('/mini-comms/')
    stream.on('error', () => {})
    if (this.dataLayer && path === DATA_LAYER_PATH) return this.dataLayer.accept(request, stream, head)
    if (!member || !isOwnHost(request, this.options.host) || !(isForExplorers || isOwnPage(request)))
      return void stream.end('HTTP/1.1 403 Forbidden\r\n\r\n')
    // A bot may dial the bare address, where explorers listen for reloads.
    const isPlayer = path === ROOM_PATH || request.headers['sec-websocket-protocol']?.startsWith('diorama')
    const isExplorer = isFromExplorer(request) && (isOwnPage(request) || WEB_EXPLORER.test(request.headers.origin!))
    if (isExplorer || (isPlayer && isOwnPage(request))) return member.transports.accept(request, stream, head)
    this.sockets.handleUpgrade(request, stream, head, (socket) =>
      this.accept(
        socket.on('error', () => {}),
        path,
        member.scene
      )
    )
  }

  private accept(socket: WebSocket, path: string, scene: PreviewScene): void {
    if (path === '/') for (const { hotReload } of this.scenes) hotReload.add(socket)
    else if (path.startsWith('/mini-comms/')) this.miniComms.add(socket, path)
    else if (path !== CONTROL_PATH) socket.terminate()
    else
      socket.once(
        'close',
        scene.addTab(connectTab(socket, this.options.allowedHosts, (text) => scene.printNotice(text)))
      )
  }
}
