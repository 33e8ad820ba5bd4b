/**
 * A sampling profiler for QuickJS itself.
 *
 * QuickJS can be stopped only at a call or a jump, by when a function with neither has long returned. So a second thread
 * copies the innermost frames out of its memory at even times, and sets its count of steps to 0. The interrupt that
 * follows puts names to those frames, and adds the outer ones.
 */
import type { QuickJSContext, QuickJSHandle } from 'quickjs-emscripten-core'
import { type Internals, UNKNOWN_LAYOUT, WORD_BYTES } from '../internals.js'
import type { Sampler } from '../quickjs-guest.js'
import { FRAME_FUNCTION, startSamplingThread, Word } from './sampling-thread.js'

/** A function on a sampled stack, and where it starts. A native one has no file, and its line is 0. */
export interface SampledFunction {
  name: string
  file: string
  line: number
  column: number
}

/** Takes a stack, innermost first, and the guest's running time since the sample before. */
export type OnSample = (stack: SampledFunction[], ms: number) => void

const FULL_COUNT = 10_000
const CONTEXT_WORDS = 128
const OBJECT_TAG = -1
/** QuickJS's classes of native and of compiled functions. */
const PLAIN_FUNCTION_CLASSES = [12, 13]
/** A function that is remembered is kept alive, and a scene can make new closures without end. */
const MOST_REMEMBERED = 2000

/** It reads no getter and no global, so that none of the scene's code runs. */
const DESCRIBE = `((own, lineOf, columnOf, fileOf) => (f) => {
  const name = own(f, 'name')?.value
  return \`\${lineOf(f) ?? 0} \${columnOf(f) ?? 0} \${fileOf(f) ?? ''}\\n\${typeof name === 'string' ? name : ''}\`
})(Object.getOwnPropertyDescriptor, ...['lineNumber', 'columnNumber', 'fileName'].map((key) =>
  Function.call.bind(Object.getOwnPropertyDescriptor(Function.prototype, key).get)))`

/** QuickJS has just set its count when it calls the interrupt handler, so that is the word with the full value. */
function findCounter(words: Int32Array, vm: QuickJSContext): number {
  const context = (vm as unknown as { ctx: { value: number } }).ctx.value / WORD_BYTES
  let at = -1
  vm.runtime.setInterruptHandler(() => void (at = words.subarray(context, context + CONTEXT_WORDS).indexOf(FULL_COUNT)))
  vm.evalCode(`for (let i = 0; i < ${FULL_COUNT}; i++);`).dispose()
  if (at < 0) throw new Error(UNKNOWN_LAYOUT)
  return context + at
}

export class StackSampler implements Sampler {
  private readonly words: Int32Array
  /** The runtime's pointer to its innermost frame lies just before its interrupt handler. */
  private readonly topFrame: number
  private readonly describer: QuickJSHandle
  private readonly known = new Map<number, SampledFunction>()
  private thread!: Awaited<ReturnType<typeof startSamplingThread>>
  private unsampledMs = 0
  /** It is undefined while the guest is not running. */
  private runningSince: number | undefined

  constructor(
    memory: WebAssembly.Memory,
    private readonly vm: QuickJSContext,
    private readonly internals: Internals,
    private readonly onSample: OnSample
  ) {
    this.words = new Int32Array(memory.buffer)
    this.topFrame = internals.interruptHandlerAt / WORD_BYTES - 1
    this.describer = vm.unwrapResult(vm.evalCode(DESCRIBE, 'diorama:sampler'))
  }

  async start(): Promise<this> {
    const { words, topFrame, vm } = this
    const memory = words.buffer as SharedArrayBuffer
    this.thread = await startSamplingThread({ memory, topFrame, counter: findCounter(words, vm) })
    return this
  }

  resume(): void {
    // Frames that were copied before a pause may name functions that have been freed since.
    Atomics.store(this.thread.shared, Word.IsTaken, 0)
    Atomics.store(this.thread.shared, Word.IsRunning, 1)
    this.runningSince = performance.now()
  }

  pause(): void {
    if (this.runningSince !== undefined) this.unsampledMs += performance.now() - this.runningSince
    this.runningSince = undefined
    Atomics.store(this.thread.shared, Word.IsRunning, 0)
  }

  poll(): void {
    // Describing a function runs guest code, which can get here again.
    if (this.runningSince === undefined || !Atomics.load(this.thread.shared, Word.IsTaken)) return
    this.pause()
    // All handles are taken first, since guest code could reuse the memory of a function that has just been freed.
    const functions = this.sampledAddresses().map((address) => ({ address, handle: this.handleOf(address) }))
    this.onSample(
      functions.map(({ address, handle }) => this.describe(address, handle)),
      this.unsampledMs
    )
    this.unsampledMs = 0
    this.resume()
  }

  stop(): void {
    this.thread.stop()
  }

  /** The copied functions that have returned since, and then those that are still running below them. */
  private sampledAddresses(): number[] {
    const { words, thread } = this
    const live: { frame: number; address: number }[] = []
    for (let frame = words[this.topFrame]; frame !== 0; frame = words[frame / WORD_BYTES]) {
      const at = frame / WORD_BYTES + FRAME_FUNCTION
      if (words[at + 1] === OBJECT_TAG) live.push({ frame, address: words[at] })
    }
    const returned: number[] = []
    for (let depth = 0; depth < thread.shared[Word.Depth]; depth++) {
      const [frame, address] = thread.shared.subarray(Word.Frames + 2 * depth)
      const at = live.findIndex((each) => each.frame === frame && each.address === address)
      if (at >= 0) return [...returned, ...live.slice(at).map((each) => each.address)]
      if (this.isLiveFunction(address)) returned.push(address)
    }
    return returned.length > 0 ? returned : live.map((each) => each.address)
  }

  /**
   * The copy was made while QuickJS ran, so an address in it may be anything. A live object has its class in the upper
   * half of its second word, and then its links in the collector's list, where the entry before it leads back to it.
   */
  private isLiveFunction(address: number): boolean {
    const { words } = this
    const at = address / WORD_BYTES
    const isListed = words[words[at + 2] / WORD_BYTES + 1] === address + 2 * WORD_BYTES
    return isListed && words[at] > 0 && PLAIN_FUNCTION_CLASSES.includes(words[at + 1] >>> 16)
  }

  private handleOf(address: number): QuickJSHandle | undefined {
    return this.known.has(address) ? undefined : this.internals.handleOf((BigInt(OBJECT_TAG) << 32n) | BigInt(address))
  }

  private describe(address: number, handle: QuickJSHandle | undefined): SampledFunction {
    const { vm, known } = this
    const remembered = known.get(address)
    if (remembered) return (handle?.dispose(), remembered)
    const result = vm.callFunction(this.describer, vm.undefined, handle!)
    // On a stack that is nearly full, the call itself overflows.
    const text = result.error ? '0 0 \n' : vm.getString(result.value)
    result.dispose()
    const [, line, column, file, name] = /^(\d+) (\d+) (.*)\n([^]*)/.exec(text) ?? ['', 0, 0, '', '']
    const described = { name, file, line: Number(line), column: Number(column) }
    // The handle of a remembered function is never given up, so that no other is made at its address.
    if (known.size < MOST_REMEMBERED && !result.error) known.set(address, described)
    else handle!.dispose()
    return described
  }
}
