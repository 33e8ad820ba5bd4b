/** The room: named, typed messages between players and their server. */
import { PacketKind } from '@diorama/crdt'
import type { ISchema } from '@diorama/ecs'
import { codecOf, type EngineCore, type Untyped } from '@diorama/ecs/internal'
import { type Envelope, seal } from './envelope.js'
import { AUTH_SERVER_PEER_ID, type Post } from '../protocol.js'
import { ShapeKind } from '../shapes/own-shapes.js'
import type { Shapes } from '../shapes/shapes.js'

/** The names of a room's messages, each with the schema of its data. */
export type MessageSchemas = Record<string, ISchema>
export type ValueOf<S extends ISchema> = ReturnType<S['deserialize']>

/** What a listener is told about a message, besides its data. */
export interface EventContext {
  /** On the server, the sender's proven address in lower case. For a player, `AUTH_SERVER_PEER_ID`. */
  from: string
}

/** The options of `room.send`. */
export interface SendOptions {
  /** On the server: the players who get it, in place of all. With an empty list nobody does. */
  to?: string[]
}

/** Carries named, typed messages between players and their server. `registerMessages` returns it. */
export interface Room<T extends MessageSchemas = MessageSchemas> {
  /** Sends a message from a player to the server, or from the server to players, once the room is ready. */
  send<K extends keyof T>(name: K, data: Partial<ValueOf<T[K]>>, options?: SendOptions): Promise<void>
  /**
   * Calls back for each message of this name, and returns a function that stops that. Throws if the name is not
   * registered.
   */
  onMessage<K extends keyof T>(name: K, callback: (data: ValueOf<T[K]>, context: EventContext) => unknown): () => void
  /** For a player, whether the server's state is here. */
  isReady(): boolean
  /** Calls `callback` at each change of `isReady`. Returns a function that stops listening. */
  onReady(callback: (isReady: boolean) => unknown): () => void
  /** Removes the listeners of one message, or of all. */
  clear(name?: keyof T): void
  /** Returns how many callbacks `onMessage` holds for this name. */
  listenerCount(name: keyof T): number
}

type Listener = (data: Untyped, context: EventContext) => unknown

/** Bounds what a scene that sends on every tick piles up while its server is away. */
const MAX_WAITING = 1000
/** Each reason gets a line in the server's log, so a sender cannot have names of their own there without end. */
const MAX_UNKNOWN_NAMES = 16
const MAX_NAME_SHOWN = 40

export class Messages {
  isReady = false
  private readonly schemas = new Map<string, ISchema>()
  /** Each list is replaced, never changed, since a listener may add or remove others. */
  private readonly listeners = new Map<string, { callback: Listener }[]>()
  private readonly readyListeners = new Set<{ callback: (isReady: boolean) => unknown }>()
  private readonly unknownNames = new Set<string>()
  private readonly waiting: Parameters<Post>[] = []

  readonly room: Room = {
    send: async (name, data, options) =>
      this.core.faults.call(() => this.send(name, data, options), 0, `room.send("${name}")`),
    onMessage: (name, callback) => {
      this.schemaOf(name)
      const listener = { callback }
      const others = (): { callback: Listener }[] =>
        (this.listeners.get(name) ?? []).filter((each) => each !== listener)
      this.listeners.set(name, [...others(), listener])
      return () => void this.listeners.set(name, others())
    },
    isReady: () => this.isReady,
    onReady: (callback) => {
      const listener = { callback }
      this.readyListeners.add(listener)
      return () => void this.readyListeners.delete(listener)
    },
    clear: (name) => void (name === undefined ? this.listeners.clear() : this.listeners.delete(name)),
    listenerCount: (name) => this.listeners.get(name)?.length ?? 0
  }

  constructor(
    private readonly core: EngineCore,
    private readonly post: Post,
    private readonly shapes: Shapes
  ) {}

  register(schemas: MessageSchemas): void {
    for (const [name, schema] of Object.entries(schemas)) {
      codecOf(schema, `The message "${name}"`)
      this.schemas.set(name, schema)
      this.shapes.declare(ShapeKind.Message, name, schema)
    }
  }

  setReady(isReady: boolean): void {
    if (isReady === this.isReady) return
    this.isReady = isReady
    if (isReady) for (const [packet, to] of this.waiting.splice(0)) this.post(packet, to)
    for (const { callback } of Array.from(this.readyListeners))
      this.core.faults.call(callback, isReady, 'an onReady callback')
  }

  /** Returns what is wrong with the message, if anything is. */
  receive({ name, read }: Envelope, from: string): string | undefined {
    const schema = this.schemas.get(name)
    if (!this.shapes.agree(ShapeKind.Message, name, from)) {
      // A player has a warning of this from `ServerShapes`.
      return from === AUTH_SERVER_PEER_ID
        ? undefined
        : `a "${name}" message whose schema differs between the two bundles`
    }
    if (!schema) return this.describeUnknown(name)
    let data: unknown
    try {
      data = read(schema)
    } catch {
      return `a "${name}" message that does not fit its schema`
    }
    for (const { callback } of this.listeners.get(name) ?? [])
      this.core.faults.call((context) => callback(data, context), { from }, `the listener for "${name}"`)
  }

  private describeUnknown(name: string): string {
    const shown = JSON.stringify(name.slice(0, MAX_NAME_SHOWN))
    if (this.unknownNames.size < MAX_UNKNOWN_NAMES) this.unknownNames.add(shown)
    return `a ${this.unknownNames.has(shown) ? `${shown} ` : ''}message that is not registered`
  }

  private schemaOf(name: string): ISchema {
    const schema = this.schemas.get(name)
    if (!schema) throw new Error(`There is no message "${name}". Give it a schema with registerMessages first.`)
    return schema
  }

  private send(name: string, data: unknown, { to }: SendOptions = {}): void {
    const packet = seal(PacketKind.Event, name, Math.floor(Date.now()), this.schemaOf(name), data)
    if (to !== undefined && !(Array.isArray(to) && to.every((address) => typeof address === 'string')))
      throw new Error(`"${name}" was not sent: "to" must be a list of addresses, such as [context.from].`)
    this.shapes.noteSending(ShapeKind.Message, name)
    if (this.isReady) return this.post(packet, to?.slice())
    if (this.waiting.length >= MAX_WAITING)
      throw new Error(`"${name}" was not sent: ${MAX_WAITING} messages wait for the server. Ask room.isReady() first.`)
    this.waiting.push([packet, to?.slice()])
  }
}
