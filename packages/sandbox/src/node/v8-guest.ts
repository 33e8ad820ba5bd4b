/**
 * A guest in a context of Node's own V8. It keeps the same bridge and the same limit on time, so that a scene behaves as
 * it does in QuickJS. It is no sandbox: code that wants to can leave a context, and its memory is the thread's.
 *
 * Node aborts if a promise job is cut short while async hooks are on, as they are in jest.
 */
import { setImmediate } from 'node:timers/promises'
import { getHeapStatistics } from 'node:v8'
import { type Context, createContext, runInContext, Script } from 'node:vm'
import { checkBytes, checkCharacters, checkMembers } from '../crossing-limits.js'
import { GuestError, HostLimitError, limitBehind, LimitError, type LimitName, type Limits } from '../errors.js'
import { GUEST_BRIDGE } from '../generated/guest-code.js'
import type { BridgeMethod, Dispatch, Guest, NumberMethod } from '../guest.js'
import { bytesIn, bytesOf, type HostFunction, pack, unpack } from '../packing.js'

type GuestPacked = [json: string, ...buffers: ArrayBuffer[]]
type Method = (...parameters: unknown[]) => GuestPacked | number | undefined
type Bridge = Record<BridgeMethod | NumberMethod | 'load' | 'describe', Method>

/** Only a script can be given a timeout, so whatever may run the scene's code is called through this one. */
const ENTER = new Script('__enter()', { filename: 'diorama:enter' })

/** By the prototype of a context's promises: what takes its unhandled rejections. */
const rejectionTakers = new WeakMap<object, (reason: unknown) => void>()

function onUnhandledRejection(reason: unknown, promise: Promise<unknown>): void {
  for (let each: object | null = promise; each; each = Object.getPrototypeOf(each)) {
    const take = rejectionTakers.get(each)
    if (!take) continue
    // Jest listens too, and fails the test unless it hears that the rejection was handled after all.
    if (process.listenerCount('rejectionHandled') > 0) promise.catch(() => {})
    return take(reason)
  }
  // What Node does when nothing listens.
  if (process.listenerCount('unhandledRejection') === 1) throw reason
}

/** Jest sets a process's listeners aside for each test file and adds them again, which would leave one more each time. */
function dropEarlierListener(_: string | symbol, listener: unknown): void {
  if (listener === onUnhandledRejection) process.off('unhandledRejection', onUnhandledRejection)
}

function listenForRejections(): void {
  process.off('newListener', dropEarlierListener).on('newListener', dropEarlierListener)
  if (!process.listeners('unhandledRejection').includes(onUnhandledRejection))
    process.on('unhandledRejection', onUnhandledRejection)
}

export class V8Guest implements Guest {
  failure: Error | undefined
  private readonly context: Context
  private readonly bridge: Bridge
  private readonly GuestBytes: typeof Uint8Array
  private readonly hostFunctions: HostFunction[] = []
  private readonly rejections: unknown[] = []
  private action: (() => unknown) | undefined
  private budgetMs = Infinity

  constructor(
    private readonly limits: Limits,
    dispatch: Dispatch,
    name?: string
  ) {
    const context = (this.context = createContext(Object.create(null), { name, microtaskMode: 'afterEvaluate' }))
    Object.defineProperty(context, '__enter', { value: () => this.action?.() })
    this.GuestBytes = runInContext('Uint8Array', context)
    const createBridge = runInContext(GUEST_BRIDGE, context, { filename: 'diorama:bridge' })
    const callHost = (id: number, parameters: GuestPacked): GuestPacked => {
      const { value, bytes } = this.fromGuest(parameters)
      if (this.failure) throw this.failure
      return this.toGuest(dispatch(this.hostFunctions[id], value as unknown[], bytes))
    }
    const callHostWithBytes = (id: number, buffer = new ArrayBuffer(0)): GuestPacked | ArrayBuffer => {
      this.withinLimits(() => checkBytes(buffer.byteLength))
      if (this.failure) throw this.failure
      const answer = dispatch(this.hostFunctions[id], [new Uint8Array(buffer).slice()], buffer.byteLength)
      return ArrayBuffer.isView(answer.value) ? new this.GuestBytes(bytesIn(answer.value)).buffer : this.toGuest(answer)
    }
    this.bridge = createBridge(callHost, callHostWithBytes)
    // The default of 10 would often end among the SDK's frames, before the author's.
    runInContext('Error.stackTraceLimit = 30', context)
    rejectionTakers.set(runInContext('Promise.prototype', context), (reason) => this.rejections.push(reason))
    listenForRejections()
  }

  renewBudget(): void {
    this.budgetMs = this.limits.runMs
  }

  exceed(limit: LimitName, frames?: string, explanation?: string): Error {
    return (this.failure ??= new LimitError(limit, this.limits, frames, explanation))
  }

  send(method: BridgeMethod, value?: unknown): unknown {
    const action = (): unknown => this.callBridge(method, value === undefined ? undefined : this.toGuest(value))
    // A timeout costs a thread, and these two only move data.
    return method === 'setGlobal' || method === 'answer' ? this.checked(action) : this.enter(action)
  }

  sendNumbers(method: NumberMethod, ...numbers: number[]): number {
    return this.enter(() => this.callBridge(method, ...numbers) as number)
  }

  evaluate(source: string, filename: string, then?: 'load'): void {
    let result: unknown
    try {
      result = new Script(source, { filename }).runInContext(this.context)
    } catch (error) {
      const { name, message, stack = '' } = error as Error
      const place = /^.*:\d+$/m.exec(stack)?.[0]
      throw new GuestError(name, message, place && `    at ${place}`)
    }
    if (!then) return
    this.beforeLoad?.()
    this.enter(() => this.callBridge(then, result))
  }

  /** Is called when a module has been compiled, and none of it has run. */
  protected beforeLoad?(): void

  runJobs(): GuestError[] {
    this.enter(() => {})
    return []
  }

  async lateRejections(): Promise<GuestError[]> {
    await setImmediate()
    return this.rejections
      .splice(0)
      .map((reason) => this.enter(() => this.callBridge('describe', reason) as GuestError))
  }

  /** Of the whole thread. */
  heapBytes(): number {
    return getHeapStatistics().used_heap_size
  }

  dispose(): void {
    this.failure ??= new Error('This sandbox has been disposed. Create a new one.')
    this.hostFunctions.length = 0
  }

  /** Runs an action, and then the promise jobs that follow from it. */
  private enter<T>(action: () => T): T {
    const from = performance.now()
    this.action = action
    try {
      const timeout = Math.max(1, Math.ceil(Math.min(this.budgetMs, this.limits.runMs)))
      return this.checked(() => ENTER.runInContext(this.context, { timeout, displayErrors: false }))
    } finally {
      this.action = undefined
      this.budgetMs -= performance.now() - from
    }
  }

  private checked<T>(action: () => T): T {
    if (this.failure) throw this.failure
    if (this.budgetMs <= 0) throw this.exceed('time')
    try {
      const result = action()
      if (this.failure) throw this.failure
      return result
    } catch (error) {
      if ((error as NodeJS.ErrnoException)?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw this.exceed('time')
      throw this.failure ?? error
    }
  }

  private callBridge(method: keyof Bridge, ...parameters: unknown[]): unknown {
    let result: GuestPacked | number | undefined
    try {
      result = this.bridge[method](...parameters)
    } catch (error) {
      if (method !== 'describe') throw this.callBridge('describe', error)
      return new GuestError('Error', 'the scene threw a value that cannot be read')
    }
    return typeof result === 'object' ? this.fromGuest(result).value : result
  }

  private toGuest(value: unknown): GuestPacked {
    const { json, buffers } = pack(value, (hostFunction) => this.hostFunctions.push(hostFunction) - 1)
    return [json, ...buffers.map((bytes) => new this.GuestBytes(bytes).buffer)]
  }

  private fromGuest([json, ...buffers]: GuestPacked): { value: unknown; bytes: number } {
    return this.withinLimits(() => {
      checkCharacters(json.length)
      checkMembers(buffers.length)
      checkBytes(buffers.reduce((sum, { byteLength }) => sum + byteLength, 0))
      const packed = { json, buffers: buffers.map((buffer) => new Uint8Array(buffer).slice()) }
      const value = unpack(packed, (error) => {
        const limit = limitBehind(error)
        if (limit) this.exceed(limit, error.stack!.slice(error.stack!.indexOf('\n') + 1))
      })
      return { value, bytes: bytesOf(packed) }
    })
  }

  private withinLimits<T>(copy: () => T): T {
    try {
      return copy()
    } catch (error) {
      throw error instanceof HostLimitError ? this.exceed('memory', undefined, error.message) : error
    }
  }
}
