import { setImmediate } from 'node:timers/promises'
import { warnOnce } from '@diorama/build'
import {
  formatSceneError,
  guestIdentity,
  type HostCall,
  type LogLine,
  type SceneError,
  type Simulation,
  type SimulationOptions,
  type SceneHost,
  type Tracer
} from '@diorama/host'
import type { Diagnostic, Identity } from '@diorama/world'
import { TAKE_COUNTS } from './coverage/counts.js'
import { type CallStub, type FetchStub, FetchStubs } from './stubs.js'
import { letTimersRun, presentTestTime, type TestTime } from './timeouts.js'
import { watchers } from './watchers.js'

/** What every way of starting a scene under test takes. */
export interface SceneOptions extends Pick<
  SimulationOptions,
  'explorer' | 'bounds' | 'sendsTriggerStay' | 'mediaSeconds'
> {
  /** Collects uncaught errors in `scene.errors`. Otherwise the first one fails the test. */
  allowErrors?: boolean
  /** Responses by the start of their URL. */
  fetch?: Record<string, FetchStub>
  /** Stand-ins for `~system` functions, by name. */
  stubs?: Record<string, CallStub>
  /** The local player. */
  user?: Partial<Identity>
}

/** Marks an error that no waiting may pass over. */
export const FAILS_TEST = Symbol('fails the test')

/** Whether an error is the kit's way of saying that a player could not do something. */
export const isRefusedStep = (error: unknown): error is Error =>
  (error as Error | undefined)?.name === 'Error' && !(FAILS_TEST in Object(error) || 'matcherResult' in Object(error))

/** What one test's scene has said and done, and the clock that drives it. */
export class Session {
  simulation!: Simulation
  /** An attached engine has none. */
  private host: SceneHost | undefined
  /** Whether the scene's bundle counts what it runs. */
  private isCounted = false
  tracer: Tracer | undefined
  readonly logs: LogLine[] = []
  readonly errors: SceneError[] = []
  readonly diagnostics: Diagnostic[] = []
  readonly calls: HostCall[] = []
  readonly fetchStubs = new FetchStubs()
  readonly callStubs: Map<string, CallStub>
  /** What a tick is, and who else it advances. A room replaces it. */
  clock: { tick(): Promise<void>; sessions(): Session[]; jumpedMs: number } = {
    jumpedMs: 0,
    tick: () => this.simulation.tick(),
    sessions: () => [this]
  }
  /** Answers the requests that no stub does. */
  internet: SimulationOptions['fetch']
  /** An `expect` that failed inside a stub, where the scene might have caught it. */
  private failedExpectation: unknown
  private errorsThrown = 0
  /** Of the test that began the last `advance`. @unpublished */
  advancingIn: TestTime | undefined
  /** Of the test that loaded the scene. @unpublished */
  readonly testTime = presentTestTime()
  isAdvancing = false

  constructor(
    private readonly options: SceneOptions,
    private readonly isServer = false
  ) {
    watchers.report?.use(this)
    this.callStubs = new Map(Object.entries(options.stubs ?? {}))
    for (const [url, stub] of Object.entries(options.fetch ?? {})) this.fetchStubs.add(url, stub)
  }

  /** Whose scene it is. @unpublished */
  get title(): string {
    return this.isServer ? 'The server' : (this.options.user?.displayName ?? guestIdentity(1).displayName)
  }

  /** The options through which a simulation reports here. */
  get hooks(): Pick<
    SimulationOptions,
    'explorer' | 'mediaSeconds' | 'bounds' | 'sendsTriggerStay' | 'user' | 'fetch' | 'onCall' | 'onDiagnostic'
  > {
    const { explorer, bounds, sendsTriggerStay, user, mediaSeconds = {} } = this.options
    for (const [source, seconds] of Object.entries(mediaSeconds))
      if (typeof seconds !== 'number' || !(seconds >= 0))
        throw new Error(`mediaSeconds gives "${source}" the length ${seconds}. Give a number of 0 or more.`)
    const identity = { ...guestIdentity(1), ...user }
    return {
      explorer,
      bounds,
      sendsTriggerStay,
      mediaSeconds,
      user: { ...identity, userId: identity.userId.toLowerCase() },
      fetch: (request) => this.fetchStubs.answer(request, this.internet).catch((error: unknown) => this.rethrow(error)),
      onDiagnostic: (diagnostic) => {
        const { code, message } = diagnostic
        // A test that names no explorer may expect there to be no diagnostics, and must go on passing.
        if (code === 'path-spelling' && !explorer)
          warnOnce(`warning[${code}]: ${message}`, message.replace(/.* names /, ''))
        else this.diagnostics.push(diagnostic)
      },
      onCall: (call, answer) => {
        this.calls.push(call)
        const stub = this.callStubs.get(call.name)
        try {
          return stub ? stub(call.request as never) : answer()
        } catch (error) {
          this.rethrow(error)
        }
      }
    }
  }

  /** Takes a scene that has been started from a bundle. A server's session takes another after a restart. */
  adopt({ code }: { code: string }, { simulation, host }: { simulation: Simulation; host: SceneHost }): Simulation {
    this.host = host
    this.isCounted = watchers.coverage !== undefined && code.includes(TAKE_COUNTS)
    return (this.simulation = simulation)
  }

  async advance(ticks: number): Promise<void> {
    // What a test that has timed out began ends at its next tick.
    while (this.clock.sessions().some((session) => session.isAdvancing && session.advancingIn?.isOver))
      await setImmediate()
    if (this.clock.sessions().some((session) => session.isAdvancing))
      throw new Error(
        'The scene is still being advanced. Put "await" before the previous action. For two actions at once, start one without waiting, through player.avatar.'
      )
    this.isAdvancing = true
    this.advancingIn = presentTestTime()
    const times = [presentTestTime(), ...this.clock.sessions().map((session) => session.testTime)]
    for (const session of this.clock.sessions()) watchers.report?.use(session)
    try {
      this.throwNewErrors()
      for (let i = 0; i < ticks; i++) {
        if (this.simulation.ended)
          throw new Error(
            `The scene has ended, and cannot advance. ${this.errors.filter(({ fatal }) => fatal).map(formatSceneError)}`
          )
        await letTimersRun()
        if (times.some(({ isOver }) => isOver))
          throw Object.assign(new Error('The test of this scene is over: it has timed out, or lacks an await.'), {
            [FAILS_TEST]: true
          })
        await this.clock.tick()
        for (const session of this.clock.sessions()) session.throwNewErrors()
      }
    } finally {
      if (watchers.coverage || watchers.traces) for (const session of this.clock.sessions()) await session.report()
      this.isAdvancing = false
    }
  }

  /** One tick for the world to tell the scene, and one for the scene to answer. */
  settle(): Promise<void> {
    return this.advance(2)
  }

  /** The sandbox of the scene, for something that an attached engine cannot do. @unpublished */
  hostFor(method: string): SceneHost {
    if (this.host) return this.host
    throw new Error(
      `${method} needs a scene from loadScene or loadRoom. An attached engine runs on the test's own clock.`
    )
  }

  checkStubs(): void {
    for (const name of this.callStubs.keys()) this.checkFunction(name)
  }

  /** Throws unless `name` is a function that the scene could call. */
  checkFunction(name: string): void {
    const { functionNames } = this.simulation
    if (functionNames.includes(name)) return
    const meant = functionNames.find((each) => each.toLowerCase() === String(name).toLowerCase())
    throw new Error(
      `There is no host function "${name}". ${meant ? `Write "${meant}"` : `There are: ${functionNames.join(', ')}`}.`
    )
  }

  /** Hands what the scene has done to whatever watches the test. @internal */
  async report(): Promise<void> {
    // A scene that stopped as it started has had no tick, and a trace needs one to show the error in.
    if (this.simulation.ended && this.simulation.ticks === 0) this.tracer?.onStep(this.simulation.world)
    if (this.tracer) watchers.traces?.use(this.tracer)
    const counts = this.isCounted && (await this.host!.ask(TAKE_COUNTS))
    if (typeof counts === 'string') watchers.coverage?.add(counts)
  }

  private rethrow(error: unknown): never {
    if (typeof error === 'object' && error && 'matcherResult' in error) this.failedExpectation ??= error
    throw error
  }

  private throwNewErrors(): void {
    const { failedExpectation } = this
    this.failedExpectation = undefined
    if (failedExpectation) throw Object.assign(failedExpectation, { [FAILS_TEST]: true })
    const fresh = this.errors.slice(this.errorsThrown)
    this.errorsThrown = this.errors.length
    if (fresh.length === 0 || this.options.allowErrors) return
    // Indented as frames are, jest would take the scene's lines for the test's own stack, and drop them.
    const error = new Error(
      `The scene had an uncaught error.\n\n${fresh
        .map(formatSceneError)
        .join('\n\n')
        .replace(/^ +at /gm, '  in ')}`
    )
    throw Object.assign(error, { [FAILS_TEST]: true })
  }
}
