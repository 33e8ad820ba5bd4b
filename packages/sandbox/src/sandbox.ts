import { DEFAULT_LIMITS, type GuestError, HostLimitError, type Limits, MEGABYTE } from './errors.js'
import { PlainStatus, type TickNames } from './format.js'
import type { Answer, Engine, Guest } from './guest.js'
import type { HostFunction } from './packing.js'

export interface SandboxOptions {
  limits?: Partial<Limits>
  /** How long a call that has settled goes on taking answers, as long as they keep coming. By default, `waitMs`. */
  lingerMs?: number
  /** Takes each promise that was rejected with no handler, and each throw in a `setImmediate` callback. */
  onUnhandledError?: (error: GuestError) => void
  /** Without it, guest code runs at once. */
  runGuest?: RunGuest
}

/** Runs guest code when it chooses. It gives nothing if it has cut that code short, which breaks the time limit. */
export type RunGuest = <T extends object>(work: () => T) => T | Promise<T | undefined>

/** A call that is under way. */
interface Call {
  begin: (() => void) | undefined
  /** Host calls up to this one have had their chance to be answered in the call that made them. */
  ticketsGiven: number
  waitLeftMs: number
  /** Whether the callbacks of `setImmediate` have run in it. */
  hadRound: boolean
}

/** `since` is when the call began to wait for the host. Without it, the call is over. */
type Pause = { outcome?: Answer; since?: number }

type Status = { outcome?: Answer; hasImmediates?: boolean }

const RUNNING: Status = {}
const DONE: Status = { outcome: {} }

/** These two bound what a guest can make the host hold by calling without waiting. */
const MAX_CALLS_IN_FLIGHT = 10_000
const MAX_BYTES_IN_FLIGHT = 64 * MEGABYTE
/** A call waits in parts of this length. One that lasts longer was held up by other work in the thread, which is not waiting. */
const WAIT_PART_MS = 250

/**
 * Runs one CommonJS module in an engine, under limits.
 *
 * Guest code runs only during `load` and `call`. Each of them runs promise jobs to the end and one round of
 * `setImmediate` callbacks. An answer of the host's that comes between two calls is delivered at the next.
 */
export class Sandbox {
  private guest!: Guest
  private readonly answers: Answer[] = []
  private lastTicket = 0
  private inFlight = 0
  private bytesInFlight = 0
  private wake: (() => void) | undefined
  private busy = false

  private constructor(
    private readonly limits: Limits,
    private readonly onUnhandledError: SandboxOptions['onUnhandledError'],
    private readonly runGuest: RunGuest | undefined,
    private readonly lingerMs = Infinity
  ) {}

  static async create(engine: Engine, options: SandboxOptions = {}): Promise<Sandbox> {
    const limits = { ...DEFAULT_LIMITS }
    for (const [name, value = DEFAULT_LIMITS[name as keyof Limits]] of Object.entries(options.limits ?? {})) {
      if (!(value > 0 && value < 2 ** 31))
        throw new Error(`The limit ${name} is ${value}. It must be above 0 and below 2^31.`)
      limits[name as keyof Limits] = value
    }
    const sandbox = new Sandbox(limits, options.onUnhandledError, options.runGuest, options.lingerMs)
    sandbox.guest = await engine.createGuest(limits, sandbox.dispatch.bind(sandbox))
    return sandbox
  }

  /** True once a limit was broken or `dispose` was called. */
  get ended(): boolean {
    return this.guest.failure !== undefined
  }

  /** Whether a host function has yet to answer. @unpublished */
  get isWaiting(): boolean {
    return this.inFlight > 0
  }

  /** Copies a value into the guest. Functions in it call back to the host, and may return promises. */
  setGlobal(name: string, value: unknown): void {
    this.guest.renewBudget()
    this.guest.send('setGlobal', { name, value })
  }

  /** Evaluates a script of the host's own, to set the guest's globals up. */
  evaluate(source: string, fileName: string): void {
    this.guest.renewBudget()
    this.guest.evaluate(source, fileName)
  }

  /**
   * Evaluates the module, inside a function so that its top-level names stay its own. Its first line is line 2 in
   * stacks. Returns the names that it exports.
   */
  async load(code: string, fileName: string): Promise<string[]> {
    await this.run(() => this.guest.evaluate(`(function (module, exports) {\n${code}\n})`, fileName, 'load'))
    // Listing the exports can run the module's code too, as when they are a proxy.
    const list = (): { names: string[] } => ({ names: this.guest.send('exportNames') as string[] })
    const listed = this.runGuest ? await this.runGuest(list) : list()
    if (!listed) throw this.guest.exceed('time')
    return listed.names
  }

  /** Calls one of the module's exports, if it has it, and waits for the result. */
  call(name: string, ...parameters: unknown[]): Promise<unknown> {
    return this.run(() => this.guest.send('call', { name, parameters }))
  }

  /** Gives a function that sets a global and then does what `call` does, with one number for each and no JSON. */
  prepareTick(names: TickNames): (parameter: number, clock: number) => Promise<unknown> {
    this.guest.renewBudget()
    this.guest.send('nameTick', names)
    return (parameter, clock) => this.run(() => this.guest.sendNumbers('tick', parameter, clock))
  }

  heapBytes(): number {
    return this.guest.heapBytes()
  }

  /** Ends the sandbox as a broken memory limit does, for what the guest has made the host hold. Returns that error. */
  exceedHostLimit({ message }: HostLimitError): Error {
    return this.guest.exceed('memory', undefined, message)
  }

  dispose(): void {
    this.guest.dispose()
    this.wake?.()
  }

  private dispatch(hostFunction: HostFunction, parameters: unknown[], bytes: number): Answer {
    try {
      if (this.inFlight >= MAX_CALLS_IN_FLIGHT)
        throw new Error(`More than ${MAX_CALLS_IN_FLIGHT} host calls are unanswered. Await some before making more.`)
      if (this.bytesInFlight >= MAX_BYTES_IN_FLIGHT)
        throw new Error(
          `Unanswered host calls hold more than ${MAX_BYTES_IN_FLIGHT / MEGABYTE} MB. Await some before making more.`
        )
      const value = hostFunction(...(parameters as never[]))
      if (typeof (value as PromiseLike<unknown> | undefined)?.then !== 'function') return { value }

      const ticket = ++this.lastTicket
      const settle = (answer: Answer): void => {
        this.inFlight--
        this.bytesInFlight -= bytes
        this.answers.push({ ticket, ...answer })
        this.wake?.()
      }
      this.inFlight++
      this.bytesInFlight += bytes
      ;(value as PromiseLike<unknown>).then(
        (value) => settle({ value }),
        (thrown) => settle({ error: this.errorForGuest(thrown) })
      )
      return { ticket }
    } catch (thrown) {
      return { error: this.errorForGuest(thrown) }
    }
  }

  private errorForGuest(thrown: unknown): Error {
    if (thrown instanceof HostLimitError) this.exceedHostLimit(thrown)
    return new Error((thrown as Error | undefined)?.message ?? String(thrown))
  }

  private async run(begin: () => void): Promise<unknown> {
    if (this.busy) throw new Error('The sandbox is still running a call. Await it before making the next.')
    this.busy = true
    try {
      const { value, error } = await this.finish(begin)
      for (const late of (await this.guest.lateRejections?.()) ?? []) this.onUnhandledError?.(late)
      if (error) throw error
      return value
    } finally {
      this.busy = false
    }
  }

  private async finish(begin: () => void): Promise<Answer> {
    const { guest, runGuest } = this
    const call: Call = { begin, ticketsGiven: this.lastTicket, waitLeftMs: this.limits.waitMs, hadRound: false }
    guest.renewBudget()
    for (;;) {
      const pause = runGuest ? await runGuest(() => this.advance(call)) : this.advance(call)
      if (!pause) throw guest.exceed('time')
      const { outcome, since } = pause
      if (since === undefined) return outcome!

      // Once the call has settled, only answers that are ready at once still belong to it.
      if (this.answers.length === 0 && !this.ended)
        await this.nextAnswer(outcome ? 0 : Math.min(call.waitLeftMs, WAIT_PART_MS))
      if (outcome && this.answers.length === 0) call.ticketsGiven = this.lastTicket
      call.waitLeftMs -= Math.min(performance.now() - since, WAIT_PART_MS)
    }
  }

  /** Runs the guest until the call is over, or must wait for the host. */
  private advance(call: Call): Pause {
    const { guest } = this
    this.deliverAnswers()
    call.begin?.()
    call.begin = undefined
    for (;;) {
      this.deliverAnswers()
      for (const error of guest.runJobs()) this.onUnhandledError?.(error)
      const { outcome, hasImmediates } = this.status()
      if (hasImmediates && (!call.hadRound || (!outcome && this.inFlight === 0))) {
        call.hadRound = true
        guest.send('runImmediates')
        continue
      }
      if (outcome) call.waitLeftMs = Math.min(call.waitLeftMs, this.lingerMs)
      const canWait = call.waitLeftMs > 0 && this.inFlight > 0
      // With no answer to come, nothing could ever settle the call, so there is no point in waiting out the limit.
      if (!outcome && !canWait) throw guest.exceed('wait')
      if (outcome && (!canWait || this.lastTicket === call.ticketsGiven)) return { outcome }
      return { outcome, since: performance.now() }
    }
  }

  private status(): Status {
    const plain = this.guest.sendNumbers('plainStatus')
    if (plain === PlainStatus.Other) return this.guest.send('status') as Status
    return plain === PlainStatus.Done ? DONE : RUNNING
  }

  private deliverAnswers(): void {
    for (const answer of this.answers.splice(0)) this.guest.send('answer', answer)
  }

  private nextAnswer(timeoutMs: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(() => this.wake?.(), timeoutMs)
      this.wake = () => {
        clearTimeout(timer)
        this.wake = undefined
        resolve()
      }
    })
  }
}
