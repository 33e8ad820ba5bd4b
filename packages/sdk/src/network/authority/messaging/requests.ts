/** Typed requests from a player, each with one reply from the server. */
import { PacketKind } from '@diorama/crdt'
import { type ISchema, Schemas } from '@diorama/ecs'
import { codecOf, type EngineCore, type Untyped } from '@diorama/ecs/internal'
import { type Envelope, seal } from './envelope.js'
import type { EventContext, ValueOf } from './messages.js'
import { type Post } from '../protocol.js'
import { ShapeKind } from '../shapes/own-shapes.js'
import type { Shapes } from '../shapes/shapes.js'
import { RequestError } from './request-error.js'

/** The names of requests, each with the schemas of its data and of its reply. */
export type RequestSchemas = Record<string, { request: ISchema; reply: ISchema }>

/** The options of one request. */
export interface RequestOptions {
  /** How long the reply may take from the call, any wait for a connection included. 10 seconds by default. */
  timeoutMs?: number
}

/** Carries players' requests to the server, and one reply to each. `registerRequests` returns it. */
export interface Requests<T extends RequestSchemas = RequestSchemas> {
  /** Sends a player's request once, so after a timeout or a disconnect the server may or may not have acted. */
  request<K extends keyof T>(
    name: K,
    data: ValueOf<T[K]['request']>,
    options?: RequestOptions
  ): Promise<ValueOf<T[K]['reply']>>
  /** Sets the server's handler for a request, in place of any earlier one. Returns a function that removes it. */
  onRequest<K extends keyof T>(
    name: K,
    handler: (
      data: ValueOf<T[K]['request']>,
      context: EventContext
    ) => ValueOf<T[K]['reply']> | Promise<ValueOf<T[K]['reply']>>
  ): () => void
}

interface OpenRequest {
  name: string
  /** The request's bytes, until they have been sent. */
  packet: Uint8Array | undefined
  deadline: number
  resolve(reply: unknown): void
  reject(error: Error): void
}

const DEFAULT_TIMEOUT_MS = 10_000
const MAX_REASON_LENGTH = 1000
const DIFFERS = 'has other schemas on the server, which runs another version. Reload the scene'

export class RequestExchange {
  private readonly schemas = new Map<string, RequestSchemas[string]>()
  private readonly handlers = new Map<string, (data: Untyped, context: EventContext) => unknown>()
  private readonly unanswered = new Map<number, OpenRequest>()
  /** Request numbers start at the time, so that a reply to this player's last visit answers nothing. */
  private lastNumber = Math.floor(Date.now()) * 1000
  private isReady = false

  readonly requests: Requests = {
    request: (name, data, { timeoutMs = DEFAULT_TIMEOUT_MS } = {}) =>
      new Promise((resolve, reject) => {
        if (this.isServer()) throw new Error('Only a player can make a request. From the server, use room.send.')
        const packet = seal(PacketKind.Request, name, ++this.lastNumber, this.schemasOf(name).request, data)
        const deadline = Date.now() + timeoutMs
        this.unanswered.set(this.lastNumber, { name, packet, deadline, resolve, reject })
        if (this.isReady) this.send(this.lastNumber)
      }),
    onRequest: (name, handler) => {
      this.schemasOf(name)
      this.handlers.set(name, handler)
      return () => void (this.handlers.get(name) === handler && this.handlers.delete(name))
    }
  }

  constructor(
    private readonly core: EngineCore,
    private readonly post: Post,
    private readonly isServer: () => boolean,
    private readonly shapes: Shapes
  ) {}

  register(schemas: RequestSchemas): void {
    for (const [name, pair] of Object.entries(schemas)) {
      for (const part of ['request', 'reply'] as const) codecOf(pair?.[part], `The ${part} of "${name}"`)
      this.schemas.set(name, pair)
      this.shapes.declare(ShapeKind.Request, name, pair.request, pair.reply)
    }
  }

  setReady(isReady: boolean): void {
    this.isReady = isReady
    for (const [number, request] of this.unanswered) {
      if (isReady) this.send(number)
      else if (!request.packet) this.fail(number, 'lost its connection to the server')
    }
  }

  expire(): void {
    if (this.unanswered.size === 0) return
    const now = Date.now()
    for (const [number, { deadline }] of this.unanswered) if (now >= deadline) this.fail(number, 'had no reply in time')
  }

  /** Handles a request on the server. Returns what is wrong with the request, if anything is. */
  answer({ name, number, read }: Envelope, from: string): string | undefined {
    const schemas = this.schemas.get(name)
    const handler = this.handlers.get(name)
    const fail = (reason: string): void =>
      this.post(seal(PacketKind.Failure, '', number, Schemas.String, reason.slice(0, MAX_REASON_LENGTH)), [from])
    if (!Number.isSafeInteger(number)) return 'a request with no usable number'
    if (!this.shapes.agree(ShapeKind.Request, name, from)) {
      fail(`The request "${name}" ${DIFFERS}.`)
      return `a "${name}" request whose schemas differ between the two bundles`
    }
    if (!schemas || !handler) {
      fail('The server has no handler for this request. Give it one with onRequest.')
      return 'a request that has no handler'
    }
    let data: unknown
    try {
      data = read(schemas.request)
    } catch {
      fail("The request does not fit the server's schema.")
      return `a "${name}" request that does not fit its schema`
    }

    const reply = (value: unknown): void => this.post(seal(PacketKind.Reply, '', number, schemas.reply, value), [from])
    const failed = (error: unknown): void => {
      if (error instanceof RequestError) return fail(error.message)
      this.core.faults.report(error, `the handler of "${name}"`, from)
      fail(`The server failed to answer "${name}". Its log says why.`)
    }
    try {
      // A reply that is ready goes out with this tick.
      const result = handler(data, { from })
      if (result instanceof Promise) result.then(reply).catch(failed)
      else reply(result)
    } catch (error) {
      failed(error)
    }
  }

  /** Gives a player's open request its reply or its failure. */
  settle(kind: PacketKind, { number, read }: Envelope): void {
    const request = this.unanswered.get(number)
    if (!request) return
    this.unanswered.delete(number)
    try {
      if (kind === PacketKind.Reply) request.resolve(read(this.schemasOf(request.name).reply))
      else request.reject(new RequestError(read(Schemas.String)))
    } catch {
      request.reject(new Error(`The reply to "${request.name}" does not fit its schema. Reload the scene.`))
    }
  }

  private schemasOf(name: string): RequestSchemas[string] {
    const schemas = this.schemas.get(name)
    if (!schemas) throw new Error(`There is no request "${name}". Give it schemas with registerRequests first.`)
    return schemas
  }

  private send(number: number): void {
    const request = this.unanswered.get(number)!
    if (!this.shapes.ofServer.useName(ShapeKind.Request, request.name)) return this.fail(number, DIFFERS)
    if (request.packet) this.post(request.packet)
    request.packet = undefined
  }

  private fail(number: number, reason: string): void {
    const { name, reject } = this.unanswered.get(number)!
    this.unanswered.delete(number)
    reject(new Error(`The request "${name}" ${reason}.`))
  }
}
