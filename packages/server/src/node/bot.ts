/** `diorama-sdk/client`: a player with no scene and no screen, for bots and load tests. */
import { CrdtMessageType, MAX_REBUILT_BYTES, PacketKind, SERVER_ADDRESS, type WireFrame } from '@diorama/crdt'
import { components, Engine, type IEngine } from '@diorama/ecs'
import { codecOf, encodeToBytes } from '@diorama/ecs/internal'
import {
  type Connection,
  decodeFrames,
  encodeFrames,
  LOCAL_REALM,
  TICK_SECONDS,
  toMessages,
  withSender
} from '@diorama/host'
import type { NetworkApi } from '@diorama/sdk/network/api'
import { type AuthorityApi, connectAuthority } from '@diorama/sdk/network/authority/index'
import type { Identity, Vector } from '@diorama/world'
import { checkedVector } from '@diorama/world/internal'
import { dial, serverUrl } from './connect.js'
import { createSigner, type Signer } from './keys.js'

export { RequestError } from '@diorama/sdk/network/authority/messaging/request-error'

export interface BotOptions {
  name?: string
  /** 64 hexadecimal digits. Without it, the bot is a guest with a throw-away key. */
  privateKey?: string
  /** Whether it comes back by itself after losing its connection; true by default. */
  reconnects?: boolean
  /** With `false`, synced entities and others' moves are received and thrown away, which lets one process run hundreds of bots. */
  keepsState?: boolean
}

export interface OtherPlayer extends Identity {
  position: Vector
}

/** With a new buffer for each message, a process of 200 bots stops to collect garbage every two seconds. */
const scratch = new Uint8Array(MAX_REBUILT_BYTES)

export class Bot {
  /** Holds the synced entities. Define the components that matter on it before `connect`. */
  readonly engine: IEngine = Engine()
  /** What `@dcl/sdk/network` is to a scene. */
  readonly network: NetworkApi & AuthorityApi
  /** Where the bot has said that it is, or where the server has put it since. */
  position: Vector = { x: 0, y: 0, z: 0 }
  /** How many of its moves the server has refused. */
  corrections = 0
  bytesReceived = 0
  /** Why the server has ended the connection for good, as with a kick or a ban, until the next `connect`. */
  closeReason: string | undefined
  readonly #url: URL
  readonly #options: BotOptions
  readonly #signer: Signer
  readonly #others = new Map<number, OtherPlayer>()
  readonly #hooks: { beforeTick?: () => Promise<void> } = {}
  readonly #packets: Uint8Array[] = []
  #connection: Connection | undefined
  #timer: NodeJS.Timeout | undefined
  #patience: NodeJS.Timeout | undefined
  #turn = Promise.resolve()
  #tickedAt = performance.now()
  #realmChanges = 0
  #slot = -1
  #epoch = 0

  /** `url` is a scene's, such as `ws://localhost:8100/scenes/arena`. */
  constructor(url: string | URL, options: BotOptions = {}) {
    this.#url = serverUrl(url, 'ws')
    this.#options = options
    this.#signer = createSigner(options.privateKey)
    // Any of them may be on a synced entity.
    if (options.keepsState !== false) for (const define of Object.values(components)) define(this.engine)
    this.network = connectAuthority(this.engine, {
      hooks: this.#hooks,
      isServer: () => false,
      isPartial: true,
      getUserData: async () => ({ data: { userId: this.address } }),
      sendBinary: async ({ peerData }) => {
        const frames = peerData.flatMap(({ data }) =>
          data.map((packet): WireFrame => ({ type: 'binary', data: packet }))
        )
        if (frames.length > 0) for (const message of toMessages(frames)) this.#connection?.send(message)
        return { data: this.#packets.splice(0) }
      }
    })
  }

  /** In lower case. */
  get address(): string {
    return this.#signer.address
  }

  get isConnected(): boolean {
    return this.#slot >= 0
  }

  get others(): OtherPlayer[] {
    return [...this.#others.values()]
  }

  /** Resolves when the server's state is here. Rejects, saying why, if the server refuses or nothing of it comes in time. */
  connect({ timeoutMs = 10_000 }: { timeoutMs?: number } = {}): Promise<this> {
    const { name = 'Bot', privateKey, reconnects } = this.#options
    if (this.#connection) return Promise.reject(new Error('The bot is connected already. Close it first.'))
    this.closeReason = undefined
    return new Promise((resolve, reject) => {
      let lastReason = 'its scene sent no state; does it import @dcl/sdk/network?'
      const settle = (reason?: string): void => {
        this.#patience = void clearTimeout(this.#patience)
        stopWaiting()
        if (reason === undefined) return resolve(this)
        reject(new Error(`Cannot join ${this.#url}: ${reason}.`))
        this.close()
      }
      this.#patience = setTimeout(() => settle(lastReason), timeoutMs)
      const stopWaiting = this.network.getRoom().onReady((isReady) => isReady && settle())
      this.#timer = setInterval(() => void this.flush(), TICK_SECONDS * 1000)
      this.#connection = dial(this.#url, {
        signer: this.#signer,
        displayName: name,
        isGuest: privateKey === undefined,
        reconnects,
        scratch,
        onMessage: (message) => this.#receive(message),
        onClose: (reason, isFinal) => {
          lastReason = reason
          this.#others.clear()
          this.#slot = -1
          this.#setConnected(false)
          if (isFinal && this.#connection) this.closeReason = reason
          if (isFinal) settle(reason)
        }
      })
    })
  }

  /** Reports one move, with no physics of its own. The server puts the bot back if it is too long or crosses a wall. */
  moveTo(position: Vector, yaw = 0): void {
    this.position = checkedVector(position, 'moveTo')
    const move: WireFrame = { type: 'move', epoch: this.#epoch, isByScene: false, position: this.position, yaw }
    this.#connection?.send(encodeFrames([move]))
  }

  /** Ticks the engine now, which sends what waits. It also ticks 30 times a second, and when a packet comes. */
  flush(): Promise<void> {
    return (this.#turn = this.#turn.then(async () => {
      const last = this.#tickedAt
      this.#tickedAt = performance.now()
      await this.#hooks.beforeTick!()
      await this.engine.update((this.#tickedAt - last) / 1000)
    }))
  }

  /** What has not been flushed is lost. */
  close(): void {
    const connection = this.#connection
    this.#connection = undefined
    clearInterval(this.#timer)
    connection?.close()
  }

  #receive(message: Uint8Array): void {
    this.bytesReceived += this.#connection!.lastMessageBytes
    for (const frame of decodeFrames(message) ?? []) this.#apply(frame)
    if (this.#packets.length > 0) void this.flush()
  }

  #apply(frame: WireFrame): void {
    const others = this.#others
    if (frame.type === 'binary') {
      const { data } = frame
      if (data[0] === PacketKind.State) this.#patience?.refresh()
      const isChange = data[0] === PacketKind.Changes || data[0] === PacketKind.Correction
      const isState = isChange || (data[0] === PacketKind.State && data.length > 1)
      if (!isState || this.#options.keepsState !== false) this.#packets.push(withSender(SERVER_ADDRESS, data))
    } else if (frame.type === 'welcome') {
      this.#slot = frame.slot
      this.#epoch = 0
      for (const other of frame.others) this.#apply({ type: 'joined', ...other })
      this.#setConnected(true)
      void this.flush()
    } else if (frame.type === 'joined') {
      if (frame.slot === this.#slot) this.position = frame.position
      else others.set(frame.slot, { ...frame.identity, position: frame.position })
    } else if (frame.type === 'left') {
      others.delete(frame.slot)
    } else if (frame.type === 'moved' && this.#options.keepsState !== false) {
      for (const { slot, position } of frame.players) if (others.has(slot)) others.get(slot)!.position = position
    } else if (frame.type === 'place') {
      this.#epoch = frame.epoch
      this.position = frame.position
      if (frame.reason) this.corrections++
    } else if (frame.type === 'dropped' && frame.hadChanges) {
      for (const isConnected of [false, true]) this.#setConnected(isConnected)
    }
  }

  /** Tells the engine whether the room is connected, as a renderer would tell a scene. */
  #setConnected(isConnectedSceneRoom: boolean): void {
    const { schema, componentId, updateFromCrdt } = components.RealmInfo(this.engine)
    const data = encodeToBytes(codecOf(schema, 'RealmInfo'), { ...LOCAL_REALM, isConnectedSceneRoom })
    const entityId = this.engine.RootEntity
    updateFromCrdt({
      type: CrdtMessageType.PUT_COMPONENT,
      entityId,
      componentId,
      timestamp: ++this.#realmChanges,
      data
    })
  }
}
