import type { Transport } from '@diorama/crdt'
import type { DioramaHost } from '@diorama/ecs/internal'
import {
  cutText,
  GuestError,
  HostLimitError,
  LimitError,
  type Limits,
  type Engine,
  type RunGuest,
  Sandbox
} from '@diorama/sandbox'
import type { Catalog, ComponentDescription } from './catalog.js'
import { GUEST_GLOBALS } from '../generated/guest-code.js'
import { joinList, splitList } from './guest/byte-lists.js'
import { MOST_JOINED_PACKETS } from './guest/host-functions.js'
import { SYSTEM_ENUMS } from '../system/enums.js'
import { type SceneError, withFrames } from './scene-error.js'
import type { SystemModules } from '../system/context.js'
import { MAX_UNREAD_BYTES, RendererInbox } from '../system/engine-api.js'
import type { SystemTimes } from './system-times.js'
import { type Bundle, type DebuggerScript, StackMapper } from './stack-mapper.js'

/** One call that a scene made to its console. */
export interface LogLine {
  /** Which of the console's methods it counts as. */
  level: 'log' | 'warn' | 'error'
  /** The call's arguments, as they would be printed. */
  text: string
}

export interface SceneHostOptions {
  engine: Engine
  bundle: Bundle
  /** @unpublished */
  debuggerScript?: DebuggerScript
  /** The `~system` modules. The host adds the functions of EngineApi that exchange batches. */
  modules: SystemModules
  /** The host adds the scene's custom components to it. */
  catalog: Catalog
  /** The transport to the renderer. What the renderer has sent before the scene starts, `main.crdt` included, is the initial state. */
  renderer: Transport
  /** Whether that state has the entities of a `main.crdt`. */
  hasEntities?: boolean
  limits?: Partial<Limits>
  isRealTime?: boolean
  /** @unpublished */
  runGuest?: RunGuest
  /** Spoils the buffers that the scene was given at its next call, so that a test notices code that keeps one. @unpublished */
  overwritesBuffers?: boolean
  /** What the scene of an authoritative server gets besides the `~system` modules. */
  server?: DioramaHost['server']
  /** What `Date.now()` starts at. From there it follows the ticks. */
  startTimeMs: number
  /** Times every tick but the first, in which a scene starts. */
  profile?: SystemTimes
  /** The seed of `Math.random`. */
  seed: number
  /** A line of the console is cut to this many characters; a million by default. */
  maxLineLength?: number
  onLog(line: LogLine): void
  /** Takes each distinct error once. */
  onError(error: SceneError): void
  /** Takes an error each time that it happens. On a server, `address` is the player whom it is about. @unpublished */
  onEachError?(error: SceneError, address: string | undefined): void
  /** In place of `onLog`, it takes a server's line that is about one player. @unpublished */
  onPlayerLog?(line: LogLine, address: string): void
}

/** A profile lists the time that no system took under this name. */
const SYNCING = '(sync, listeners and host)'
/** Such a name says nothing in a production bundle, which is the kind that has its source map apart. */
const MINIFIED_NAME = /^[\w$]{1,2}$/
const MAX_REMEMBERED_ERRORS = 1000
const MAX_KEY_LENGTH = 4096
const MAX_LINE_LENGTH = 1_000_000
const MAX_CONTEXT_LENGTH = 1000
/** How long a tick waits for further answers. Without a cap, a scene that makes a new call on each answer would never finish one. */
const REAL_TIME_LINGER_MS = 2
/** QuickJS has no call that collects cycles, so this makes cycles until the first of them has been collected. */
const COLLECT_GARBAGE = `{
  const cycle = () => { const object = {}; return (object.self = object) }
  const first = new WeakRef(cycle())
  for (let made = 0; made < 2e6 && first.deref(); made++) cycle()
}`

/** The scene says whom its code is about, and may say anything. */
const addressIn = (player: unknown): string | undefined =>
  typeof player === 'string' && /^0x[0-9a-f]{40}$/i.test(player) ? player.toLowerCase() : undefined

/** One scene in one sandbox. The scene's faults go to `onError`; none of these methods throws because of one. */
export class SceneHost {
  private readonly stacks: StackMapper
  private readonly inbox: RendererInbox
  private readonly reported = new Set<string>()
  private sandbox!: Sandbox
  private update!: (dt: number, nowMs: number) => Promise<unknown>
  private nowMs: number
  private times: SystemTimes | undefined
  /** The names that were found for nameless systems, by their place in the bundle. */
  private readonly systemPlaces = new Map<string, string>()

  private constructor(private readonly options: SceneHostOptions) {
    this.stacks = new StackMapper(options.bundle, options.debuggerScript?.url)
    this.nowMs = options.startTimeMs
    this.inbox = new RendererInbox(options.renderer)
  }

  /** Evaluates the bundle and calls its `onStart`. */
  static async start(options: SceneHostOptions): Promise<SceneHost> {
    const host = new SceneHost(options)
    const onUnhandledError = (error: GuestError): void => host.report(error, 'a promise that nothing awaits')
    const lingerMs = options.isRealTime ? REAL_TIME_LINGER_MS : undefined
    const { engine, limits, runGuest } = options
    host.sandbox = await Sandbox.create(engine, { limits, onUnhandledError, lingerMs, runGuest })
    host.installGlobals()
    host.update = host.sandbox.prepareTick({ call: 'onUpdate', clock: '__now' })
    await host.run('its top-level code', true, async () => {
      const { stacks, sandbox } = host
      const script = options.debuggerScript
      const names = await sandbox.load(script ? `${stacks.code}\n${script.mapComment}` : stacks.code, stacks.scriptUrl)
      if (names.includes('onUpdate') || names.includes('onStart')) return
      throw new GuestError(
        'Error',
        `${options.bundle.path} exports neither onStart nor onUpdate. Is it the bundle of an SDK7 scene?`
      )
    })
    await host.run('onStart', true, () => host.sandbox.call('onStart'))
    return host
  }

  /** True once the scene has failed to start, broken a limit or been disposed. Ticks then do nothing. */
  get ended(): boolean {
    return this.sandbox.ended
  }

  /** `dt` is in seconds. */
  async tick(dt: number): Promise<void> {
    this.times?.mark(SYNCING)
    await this.run('a tick', false, () => this.update(dt, (this.nowMs += dt * 1000)))
    this.times?.mark('')
    if (this.inbox.isOverfull)
      this.exceed(
        new HostLimitError(
          `more than the limit of ${MAX_UNREAD_BYTES} bytes from the renderer were left unread. Call the SDK's onUpdate in every tick.`
        )
      )
    if (this.options.profile) this.watchSystems(this.options.profile)
  }

  /** What the scene's `Date.now()` gave in its last tick. @unpublished */
  get clockMs(): number {
    return this.nowMs
  }

  /** Sets the scene's `Date.now()` forward, with no tick. @unpublished */
  jumpClock(ms: number): void {
    this.nowMs += ms
  }

  /** From now on, ticks are timed, and in a debug build each system is. */
  watchSystems(times: SystemTimes | undefined): void {
    if (!this.ended && !times !== !this.times) this.sandbox.setGlobal('__timesSystems', Boolean(times))
    this.times = times
  }

  /** Ends the scene, as its memory limit would, for what it has made the host hold. */
  exceed(error: HostLimitError): void {
    if (!this.ended) this.report(this.sandbox.exceedHostLimit(error), 'a tick')
  }

  /** Calls a function that the bundle exports, outside any tick. It gives nothing once the scene has ended. @unpublished */
  async ask(name: string): Promise<unknown> {
    let answer: unknown
    await this.run(name, false, async () => (answer = await this.sandbox.call(name)))
    return answer
  }

  heapBytes(): number {
    return this.sandbox.heapBytes()
  }

  /** The heap's size once garbage has been collected. @unpublished */
  liveHeapBytes(): number {
    this.sandbox.evaluate(COLLECT_GARBAGE, 'diorama:garbage')
    return this.heapBytes()
  }

  dispose(): void {
    this.sandbox.dispose()
  }

  private async run(context: string, isVital: boolean, action: () => Promise<unknown>): Promise<void> {
    if (this.ended) return
    try {
      await action()
    } catch (error) {
      if (!(error instanceof GuestError) && !this.ended) throw error
      if (isVital) this.sandbox.dispose()
      this.report(error as Error, context)
    }
  }

  /** A name for a system that has none. */
  private systemAt(place: string): string {
    const { systemPlaces, stacks } = this
    if (!systemPlaces.has(place))
      systemPlaces.set(place, stacks.framesOf(`at ${stacks.scriptUrl}:${place}`)[0] ?? 'anonymous')
    return systemPlaces.get(place)!
  }

  private report(error: Error, context: string, address?: string, isRepeat = false): void {
    const frames = this.stacks.framesOf(error.stack)
    const message = error.name === 'Error' || error instanceof LimitError ? error.message : String(error)
    const fatal = this.ended
    const sceneError = { context, message, frames, fatal, ...(error instanceof LimitError && { limit: error.limit }) }
    this.options.onEachError?.(sceneError, address)
    const key = cutText(context + (frames.join() || message), MAX_KEY_LENGTH)
    if ((isRepeat || this.reported.has(key)) && !fatal) return
    if (this.reported.size >= MAX_REMEMBERED_ERRORS) this.reported.clear()
    this.reported.add(key)
    this.options.onError(sceneError)
  }

  private installGlobals(): void {
    const {
      hasEntities = false,
      seed,
      catalog,
      server,
      onLog,
      onPlayerLog,
      maxLineLength = MAX_LINE_LENGTH
    } = this.options
    const { globals, ...modules } = this.options.modules
    modules.EngineApi = { ...modules.EngineApi, ...this.inbox.functions(hasEntities) }

    const print = (part: unknown): string =>
      part instanceof GuestError ? withFrames(String(part), this.stacks.framesOf(part.stack)) : String(part)
    this.sandbox.setGlobal('__now', this.nowMs)
    this.sandbox.setGlobal('__host', {
      seed,
      server,
      maxLineLength,
      overwritesBuffers: this.options.overwritesBuffers,
      normalUrl: (text: string) => (URL.canParse(text) ? new URL(text).href : undefined),
      markSystem: (name: unknown, place: unknown) => {
        // Finding a name can mean reading the source map, which is no system's time.
        this.times?.mark('')
        const isMinified = this.options.bundle.sourceMap !== undefined && MINIFIED_NAME.test(String(name))
        const given = isMinified ? '' : String(name)
        this.times?.mark(name === '' && !place ? SYNCING : given || this.systemAt(String(place)))
      },
      modules: Object.fromEntries(
        Object.entries(modules).map(([name, members]) => [`~system/${name}`, { ...members, ...SYSTEM_ENUMS[name] }])
      ),
      exchangeBatch: (batch: Uint8Array) => {
        const batches = this.inbox.exchange(batch, (error) => this.report(error, 'crdtSendToRenderer'))
        // A tick that waits for nothing gives no turn to the host's promises, and one that the world has just settled would be late.
        if (Array.isArray(batches) && !this.sandbox.isWaiting) return joinList(batches)
        return Promise.resolve(batches).then(joinList)
      },
      exchangePackets: (packets: Uint8Array) => {
        const request = { data: splitList(packets, MOST_JOINED_PACKETS) }
        const answer = modules.CommunicationsController.sendBinary(request as never) as typeof request
        return joinList(answer.data)
      },
      log: (level: LogLine['level'], parts: unknown[], player: unknown) => {
        const line = { level, text: cutText(parts.map(print).join(' '), maxLineLength) }
        const address = addressIn(player)
        return address && onPlayerLog ? onPlayerLog(line, address) : onLog(line)
      },
      countsErrors: this.options.onEachError !== undefined,
      reportError: (error: unknown, context: unknown, player: unknown, isRepeat: unknown) =>
        this.report(
          error instanceof GuestError ? error : new GuestError('Error', cutText(String(error), maxLineLength)),
          cutText(String(context), MAX_CONTEXT_LENGTH),
          addressIn(player),
          isRepeat === true
        ),
      describeComponents: (list: ComponentDescription[]) => list.forEach((each) => catalog.add(each)),
      ...globals
    })
    this.sandbox.evaluate(`${GUEST_GLOBALS}()`, 'diorama:globals')
  }
}
