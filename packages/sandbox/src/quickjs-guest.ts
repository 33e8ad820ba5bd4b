import type { QuickJSContext, QuickJSHandle } from 'quickjs-emscripten-core'
import { checkBytes, checkCharacters, checkMembers } from './crossing-limits.js'
import { DirectCalls } from './direct-calls.js'
import { GuestError, HostLimitError, limitBehind, LimitError, type LimitName, type Limits } from './errors.js'
import { ESCAPED_MARK } from './format.js'
import { GUEST_BRIDGE } from './generated/guest-code.js'
import type { Answer, BridgeMethod, Dispatch, Engine, Guest, NumberMethod } from './guest.js'
import { type Instance, instantiate } from './instance.js'
import { findInternals, type Internals } from './internals.js'
import { bytesIn, bytesOf, type HostFunction, pack, type Packed, unpack } from './packing.js'
import { trackRejections } from './rejections.js'
import { exposeTable } from './wasm-table.js'

/** Between these many promise jobs the clock is checked, since short jobs may never reach an interrupt. */
const JOBS_PER_CHECK = 500

/** A profiler, which is told when the guest runs. */
export interface Sampler {
  resume(): void
  pause(): void
  /** Is called at each interrupt. */
  poll(): void
  stop(): void
}

type StartSampler = (memory: WebAssembly.Memory, vm: QuickJSContext, internals: Internals) => Promise<Sampler>

/** `wasm` is the binary of `@jitl/quickjs-wasmfile-release-sync`. In Node, `@diorama/sandbox/node` finds it. */
export async function compileEngine(wasm: Uint8Array): Promise<Engine> {
  return engineOf(await WebAssembly.compile(exposeTable(wasm)))
}

/** `module` must have been through `exposeTable`, and must share its memory if it is to be sampled. */
export function engineOf(module: WebAssembly.Module, startSampler?: StartSampler): Engine {
  return { createGuest: (limits, dispatch) => QuickJsGuest.create(module, limits, dispatch, startSampler) }
}

/**
 * One QuickJS instance under limits, with every call synchronous.
 *
 * Once a limit is broken, QuickJS is unwound from outside and is never entered again, not even to free it: its state
 * may be torn, and the garbage collector takes the whole instance.
 */
class QuickJsGuest implements Guest {
  failure: Error | undefined
  private vm!: QuickJSContext
  private direct!: DirectCalls
  private bridge!: QuickJSHandle
  private lengthKey!: QuickJSHandle
  private methods: Record<string, QuickJSHandle> = {}
  private takeRejections!: () => QuickJSHandle[]
  private readonly hostFunctions: HostFunction[] = []
  private budgetMs = Infinity
  private deadline = Infinity
  private sampler: Sampler | undefined

  private constructor(
    private readonly limits: Limits,
    private readonly callHost: Dispatch
  ) {}

  static async create(
    module: WebAssembly.Module,
    limits: Limits,
    dispatch: Dispatch,
    startSampler?: StartSampler
  ): Promise<Guest> {
    const guest = new QuickJsGuest(limits, dispatch)
    const hooks = {
      onOutOfMemory: () => guest.exceed('memory'),
      beforeResume() {
        if (guest.failure) throw guest.failure
      }
    }
    const instance = await instantiate(module, limits.memoryBytes, hooks, startSampler !== undefined)
    const vm = (guest.vm = instance.quickjs.newContext())
    const internals = findInternals(instance.memory, vm)
    guest.sampler = await startSampler?.(instance.memory, vm, internals)
    guest.boot(instance, internals)
    return guest
  }

  renewBudget(): void {
    this.budgetMs = this.limits.runMs
  }

  exceed(limit: LimitName, frames?: string, explanation?: string): Error {
    return (this.failure ??= new LimitError(limit, this.limits, frames, explanation))
  }

  send(method: BridgeMethod, value?: unknown): unknown {
    return this.enter(() => this.callBridge(method, value === undefined ? this.vm.undefined : this.toGuest(value)))
  }

  sendNumbers(method: NumberMethod, ...numbers: number[]): number {
    return this.enter(() => {
      const outcome = this.direct.call(this.methodOf(method), numbers)
      if (typeof outcome !== 'number') throw this.callBridge('describe', outcome)
      return outcome
    })
  }

  evaluate(source: string, fileName: string, then?: 'load'): void {
    this.enter(() => {
      const result = this.vm.evalCode(source, fileName, { type: 'global' })
      if (result.error) throw this.callBridge('describe', result.error)
      if (then) this.callBridge(then, result.value)
      else result.value.dispose()
    })
  }

  runJobs(): GuestError[] {
    return this.enter(() => {
      while (this.direct.runJobs(JOBS_PER_CHECK)) if (performance.now() > this.deadline) throw this.exceed('time')
      return this.takeRejections().map((reason) => this.callBridge('describe', reason) as GuestError)
    })
  }

  /**
   * QuickJS gives its figures as an object of the runtime's `context`. In the guest's own, making and reading that would
   * run the guest's setters and getters. So it gets one apart, which takes 9 KB with the least of the built-ins.
   */
  heapBytes(): number {
    return this.enter(() => {
      const { runtime } = this.vm
      if (runtime.context === this.vm) runtime.context = runtime.newContext({ intrinsics: { Eval: true } })
      const context = runtime.context!
      return runtime
        .computeMemoryUsage()
        .consume((usage) => context.getProp(usage, 'memory_used_size').consume((size) => context.getNumber(size)))
    })
  }

  dispose(): void {
    this.failure ??= new Error('This sandbox has been disposed. Create a new one.')
    this.sampler?.stop()
    this.vm =
      this.sampler =
      this.direct =
      this.bridge =
      this.lengthKey =
      this.methods =
      this.takeRejections =
        undefined!
    this.hostFunctions.length = 0
  }

  private boot(instance: Instance, internals: Internals): void {
    const { vm } = this
    vm.runtime.setMaxStackSize(this.limits.stackBytes)
    this.lengthKey = vm.newString('length')
    this.takeRejections = trackRejections(instance, internals)
    vm.runtime.setInterruptHandler(() => {
      if (performance.now() > this.deadline) this.stopOvertime()
      else this.sampler?.poll()
      return false
    })
    const callHost = vm.newFunction('callHost', (id, parameters) => {
      const hostFunction = this.hostFunctions[vm.getNumber(id)]
      const { value, bytes } = this.fromGuest(parameters)
      if (performance.now() > this.deadline) this.stopOvertime()
      return this.failure ? vm.undefined : this.toGuest(this.dispatch(hostFunction, value as unknown[], bytes))
    })
    this.direct = new DirectCalls(instance.quickjs, vm)
    const checkLength = (length: number): void => this.withinLimits(() => checkBytes(length))
    const callHostWithBytes = this.direct.newBytesFunction('callHostWithBytes', checkLength, (id, bytes) => {
      if (performance.now() > this.deadline) this.stopOvertime()
      if (this.failure) return
      const answer = this.dispatch(this.hostFunctions[id], [bytes], bytes.length)
      if (!ArrayBuffer.isView(answer.value)) return this.toGuest(answer)
      if (answer.value.byteLength > 0) return bytesIn(answer.value)
    })
    const createBridge = vm.unwrapResult(vm.evalCode(GUEST_BRIDGE, 'diorama:bridge', { type: 'global' }))
    this.bridge = vm.unwrapResult(vm.callFunction(createBridge, vm.undefined, callHost, callHostWithBytes))
  }

  /** What the host does for the guest is not the guest's time. */
  private dispatch(hostFunction: HostFunction, parameters: unknown[], bytes: number): Answer {
    this.sampler?.pause()
    const answer = this.callHost(hostFunction, parameters, bytes)
    this.sampler?.resume()
    return answer
  }

  private stopOvertime(): void {
    // Asking for the stack runs guest code, which must not get here again unless the guest has made it loop.
    const isFirst = this.budgetMs !== 0
    this.budgetMs = 0
    this.deadline = performance.now() + 100
    try {
      if (isFirst) this.exceed('time', String(this.callBridge('stack', this.vm.undefined)))
    } catch {
      // The stack is a courtesy.
    }
    this.exceed('time')
  }

  private enter<T>(action: () => T): T {
    if (this.failure) throw this.failure
    this.deadline = performance.now() + this.budgetMs
    this.sampler?.resume()
    try {
      const result = action()
      if (this.failure) throw this.failure
      return result
    } catch (error) {
      if (this.failure || error instanceof GuestError) throw this.failure ?? error
      // Recursion in QuickJS's own C code can use up the host's stack before the guest's.
      if (/call stack|too much recursion/i.test(String(error))) throw this.exceed('stack', this.abandonedStack())
      throw (this.failure = new Error(`The sandbox crashed: ${String(error)}`, { cause: error }))
    } finally {
      this.sampler?.pause()
      this.budgetMs = this.deadline - performance.now()
    }
  }

  /** When the host's stack overflows, QuickJS is not unwound, so it still knows the calls that the guest was in. */
  private abandonedStack(): string | undefined {
    try {
      return String(this.callBridge('stack', this.vm.undefined))
    } catch {
      return undefined
    }
  }

  private methodOf(name: string): QuickJSHandle {
    return (this.methods[name] ??= this.vm.getProp(this.bridge, name))
  }

  /** Disposes `argument`. */
  private callBridge(method: BridgeMethod | 'load' | 'describe', argument: QuickJSHandle): unknown {
    const { vm } = this
    const result = vm.callFunction(this.methodOf(method), vm.undefined, argument)
    argument.dispose()
    if (result.error) {
      if (method !== 'describe') throw this.callBridge('describe', result.error)
      result.dispose()
      return new GuestError('Error', 'the scene threw a value that cannot be read')
    }
    return result.value.consume((handle) =>
      vm.typeof(handle) === 'undefined' ? undefined : this.fromGuest(handle).value
    )
  }

  private toGuest(value: unknown): QuickJSHandle {
    const { vm } = this
    const { json, buffers } = pack(value, (hostFunction) => this.hostFunctions.push(hostFunction) - 1)
    const packed = vm.newArray()
    vm.newString(json).consume((handle) => vm.setProp(packed, 0, handle))
    buffers.forEach((bytes, i) =>
      vm.newArrayBuffer(bytes as unknown as ArrayBuffer).consume((handle) => vm.setProp(packed, i + 1, handle))
    )
    return packed
  }

  private fromGuest(handle: QuickJSHandle): { value: unknown; bytes: number } {
    return this.withinLimits(() => {
      const packed = this.copyOut(handle)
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

  private copyOut(packed: QuickJSHandle): Packed {
    const { vm } = this
    const lengthOf = (handle: QuickJSHandle): number =>
      vm.getProp(handle, this.lengthKey).consume(vm.getNumber.bind(vm))
    const json = vm.getProp(packed, 0).consume((handle) => {
      checkCharacters(vm.typeof(handle) === 'string' ? lengthOf(handle) : Infinity)
      return vm.getString(handle)
    })
    const count = json.includes(ESCAPED_MARK) ? lengthOf(packed) : 1
    checkMembers(count)
    const buffers: Uint8Array[] = []
    for (let i = 1, bytes = 0; i < count; i++) {
      buffers.push(vm.getProp(packed, i).consume((handle) => this.copyBuffer(handle, bytes)))
      bytes += buffers[i - 1].length
    }
    return { json, buffers }
  }

  /** `bytesBefore` is what the same call has held so far. */
  private copyBuffer(buffer: QuickJSHandle, bytesBefore: number): Uint8Array {
    return this.vm.getArrayBuffer(buffer).consume(({ value }) => {
      checkBytes(bytesBefore + value.length)
      return value.slice()
    })
  }
}
