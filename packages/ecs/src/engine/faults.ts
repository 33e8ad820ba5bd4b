/** How the engine tells an author about a fault and carries on. */
import type { JsonSchemaExtended } from '../schemas/schema.js'

/** `context` says what was running, such as `system "spin"`. */
export type ErrorHandler = (error: unknown, context: string) => void

/** What a Diorama host adds to the scene's globals. Bundles work without it. */
export interface DioramaHost {
  /** Takes an error that the scene did not catch. */
  reportError: ErrorHandler
  /** Present if the host counts errors. It takes each one that `reportError` has had before. @unpublished */
  repeatError?: ErrorHandler
  /** The scene sets it to the address of the player whom its running code is about, for a server's log. @unpublished */
  player?: string
  /** Takes what it needs to decode the scene's custom components. Such a host is sent them too. */
  describeComponents(components: { id: number; name: string; schema: JsonSchemaExtended }[]): void
  /** Present while the host times the scene's systems. One with no name gives its `line:column` in the bundle. */
  markSystem?: (name: string, place?: string) => void
  /** Present only for the scene of an authoritative server. */
  server?: {
    limits?: Partial<CreationLimits>
    /** Whether players may do nothing that no validator allows. @unpublished */
    isStrict?: boolean
    /** For each player: whether their connection has room for more of the state, or `null` if it has not asked for it. @unpublished */
    hasRoomForState?(addresses: string[]): (boolean | null)[]
    /** Whether it takes a packet for the `MAIL_ADDRESS` of `setInterest`. @unpublished */
    sortsMail?: boolean
    /** Whether it must hear of a failed `main`, even if the scene has a handler for errors. @unpublished */
    watchesStart?: boolean
    /** Takes a tick's refusals, for the server's log and metrics. */
    refused(refusals: { address: string; reason: string; count: number }[]): void
    teleport(request: { address: string; position: { x: number; y: number; z: number } }): boolean
  }
}

/** How much of what players have made a server holds: from one address, and from all. */
export interface CreationLimits {
  /** How many entities one player may have made. It is 256 by default. */
  entitiesPerPlayer: number
  /** How large one player's entities may be in all. It is 256 KB by default. */
  bytesPerPlayer: number
  /** How many entities all players together may have made. It is 10,000 by default. */
  entities: number
  /** How large all players' entities may be together. It is 16 MB by default. */
  bytes: number
}

declare const dioramaHost: DioramaHost | undefined
declare const console: { log(text: string): void; error(text: string): void; warn?(text: string): void }

export function currentHost(): DioramaHost | undefined {
  return typeof dioramaHost === 'object' ? dioramaHost : undefined
}

export function warn(text: string): void {
  if (console.warn) console.warn(text)
  else console.log(text)
}

function framesOf(error: unknown): string[] {
  return error instanceof Error ? (error.stack ?? '').split('\n').filter((line) => /^\s+at /.test(line)) : []
}

function logError(error: unknown, context: string): void {
  const text = error instanceof Error || typeof error !== 'object' ? String(error) : JSON.stringify(error)
  console.error([`Error in ${context}: ${text}`, ...framesOf(error)].join('\n'))
}

/** Far more than anyone reads; it bounds what a scene that fails in ever new ways can make us remember. */
const MAX_REMEMBERED = 1000
/** Enough frames to get past the engine's own, to the line that called it. */
const IDENTIFYING_FRAMES = 4

/** Passes each fault on once, since one that repeats on every tick would bury all others. */
export class Faults {
  private readonly seen = new Set<string>()

  private onError: ErrorHandler | undefined
  /** Hears of every error that no handler takes, however often it repeats. @unpublished */
  onUncaught: ErrorHandler | undefined

  /** Returns a function that puts the previous handler back. Each handler hears of each fault once. */
  redirect(handler: ErrorHandler): () => void {
    const previous = this.onError
    this.onError = handler
    this.seen.clear()
    return () => {
      if (this.onError === handler) this.onError = previous
    }
  }

  isNew(key: string): boolean {
    if (this.seen.has(key)) return false
    if (this.seen.size >= MAX_REMEMBERED) this.seen.clear()
    this.seen.add(key)
    return true
  }

  /**
   * Errors count as the same when they come from the same place, whatever numbers their messages hold. `player` is the
   * address of the one whom the failing code was about.
   */
  report(error: unknown, context: string, player = currentHost()?.player): void {
    const place = framesOf(error).slice(0, IDENTIFYING_FRAMES).join()
    const isNew = this.isNew(context + (place || typeof error))
    const host = currentHost()
    if (this.onError) {
      if (isNew) this.onError(error, context)
      if (context !== 'main()' || !host?.server?.watchesStart) return
    }
    this.onUncaught?.(error, context)
    if (!host) return void (isNew && logError(error, context))
    const outer = host.player
    host.player = player
    if (isNew) host.reportError(error, context)
    else host.repeatError?.(error, context)
    host.player = outer
  }

  warn(key: string, text: string): void {
    if (this.isNew(key)) warn(text)
  }

  /** Calls an author's callback, so that neither a throw nor a rejection stops anything else. */
  call<T>(callback: (argument: T) => unknown, argument: T, context: string): void {
    try {
      const result = callback(argument)
      if (typeof result === 'object') this.watch(result, context)
    } catch (error) {
      this.report(error, context)
    }
  }

  watch(result: unknown, context: string): void {
    if (!(result instanceof Promise)) return
    const player = currentHost()?.player
    result.catch((error: unknown) => this.report(error, context, player))
  }
}
