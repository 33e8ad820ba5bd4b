/** The two WebSockets that official explorers open: hot reload, and the room of RFC 5. */
import { randomBytes } from 'node:crypto'
import { signerOf } from '@diorama/server/keys'
import protobuf from 'protobufjs'
import type { WebSocket } from 'ws'

const { root } = protobuf.parse(`
  syntax = "proto3";
  message Reload {
    message Scene { string sceneId = 1; }
    message Model { string sceneId = 1; string src = 2; string hash = 3; uint32 type = 4; }
    oneof kind { Scene updateScene = 1; Model updateModel = 2; }
  }
  message Packet {
    message Welcome { uint32 alias = 1; map<uint32, string> peers = 2; }
    message PlayerSocket { uint32 alias = 1; string address = 2; }
    message Update { uint32 alias = 1; bytes body = 2; bool unreliable = 3; }
    message Text { string text = 1; }
    oneof kind {
      Welcome welcome = 1; PlayerSocket join = 2; Update update = 3; Text challenge = 4; Text signed = 5; PlayerSocket leave = 6;
      Text identification = 7; Text kicked = 8;
    }
  }`)
const Reload = root.lookupType('Reload')
const Packet = root.lookupType('Packet')

const MODEL = /\.(glb|gltf)$/i
/** An explorer reloads slowly, so changes that come close together are told as one. */
const SETTLE_MS = 800
const HANDSHAKE_MS = 10_000
const MAX_BUFFERED_BYTES = 4 * 1024 * 1024

export class HotReload {
  private readonly sockets = new Set<WebSocket>()
  private readonly changed = new Map<string, string | undefined>()
  private timer: NodeJS.Timeout | undefined

  constructor(
    private readonly sceneId: string,
    private readonly settleMs: number = SETTLE_MS
  ) {}

  add(socket: WebSocket): void {
    this.sockets.add(socket.once('close', () => this.sockets.delete(socket)))
  }

  /** `ids` lacks the paths that are gone. */
  announce(paths: string[], ids: Record<string, string>): void {
    for (const path of paths) this.changed.set(path, ids[path])
    clearTimeout(this.timer)
    this.timer = setTimeout(() => this.send(), this.settleMs).unref()
  }

  private send(): void {
    const { sceneId } = this
    const changed = [...this.changed]
    this.changed.clear()
    // The desktop explorer reloads the scene for each message, and for a model's it forgets only that model.
    const updates =
      changed.length <= 1 && changed.every(([path]) => MODEL.test(path))
        ? changed.map(([src, hash]) => ({ updateModel: { sceneId, src, hash, type: Number(hash === undefined) } }))
        : [{ updateScene: { sceneId } }]
    const asText = ['update', JSON.stringify({ type: 'SCENE_UPDATE', payload: { sceneId, sceneType: 'scene' } })]
    for (const socket of this.sockets)
      for (const message of [...updates.map((update) => Reload.encode(update).finish()), ...asText])
        socket.send(message)
  }
}

export class MiniComms {
  private readonly peers = new Map<WebSocket, { alias: number; address: string; room: string }>()
  private lastAlias = 0

  add(socket: WebSocket, room: string): void {
    const challenge = `dcl-${randomBytes(16).toString('hex')}`
    const patience = setTimeout(() => socket.terminate(), HANDSHAKE_MS)
    socket.once('close', () => {
      clearTimeout(patience)
      this.remove(socket)
    })
    const receive = async (bytes: Buffer): Promise<void> => {
      const { identification, signed, update } = Packet.toObject(Packet.decode(bytes))
      const peer = this.peers.get(socket)
      if (peer) return update && this.tell(peer.room, { update: { ...update, alias: peer.alias } }, socket)
      if (identification) return this.send(socket, { challenge: { text: challenge } })
      const address = await signerOf(JSON.parse(signed.text), [challenge])
      if (!address || socket.readyState !== socket.OPEN || this.peers.has(socket)) return socket.terminate()
      clearTimeout(patience)
      this.admit(socket, address, room)
    }
    socket.on('message', (bytes: Buffer) => receive(bytes).catch(() => socket.terminate()))
  }

  private admit(socket: WebSocket, address: string, room: string): void {
    for (const [earlier, peer] of this.peers) {
      if (peer.address !== address) continue
      this.send(earlier, { kicked: { text: 'This address has joined from elsewhere.' } })
      this.remove(earlier)
      earlier.close()
    }
    const alias = ++this.lastAlias
    const others = [...this.peers.values()].filter((peer) => peer.room === room)
    this.send(socket, {
      welcome: { alias, peers: Object.fromEntries(others.map((peer) => [peer.alias, peer.address])) }
    })
    this.tell(room, { join: { alias, address } })
    this.peers.set(socket, { alias, address, room })
  }

  private remove(socket: WebSocket): void {
    const peer = this.peers.get(socket)
    this.peers.delete(socket)
    if (peer) this.tell(peer.room, { leave: { alias: peer.alias } })
  }

  private tell(room: string, packet: object, except?: WebSocket): void {
    for (const [socket, peer] of this.peers) if (peer.room === room && socket !== except) this.send(socket, packet)
  }

  private send(socket: WebSocket, packet: object): void {
    if (socket.bufferedAmount > MAX_BUFFERED_BYTES) socket.terminate()
    else socket.send(Packet.encode(packet).finish())
  }
}
