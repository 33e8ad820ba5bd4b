/**
 * A sampling profiler for QuickJS itself.
 *
 * QuickJS counts calls and jumps down from 10,000, and then calls the interrupt handler, in which the guest's stack can be
 * read. So far apart, a sample would land long after the code that took the time. The handler therefore sets the count
 * back to a much lower number, in the JSContext struct, and takes a sample whenever enough time has passed.
 */
import type { QuickJSContext } from 'quickjs-emscripten-core'

export interface Sampling {
  /** How much of the guest's running time lies between two samples, at the least. */
  intervalMs: number
  /** Takes a stack as QuickJS prints one, and the guest's running time since the sample before. */
  onSample(stack: string, ms: number): void
}

const FULL_COUNT = 10_000
const MOST_STEPS_APART = 24
const CONTEXT_WORDS = 128
const COMPILING = '    at stack (diorama:bridge)\n    at (compile) (native)'

export class Sampler {
  private counter: Int32Array | undefined
  private unsampledMs = 0
  /** It is undefined while the guest is not running. */
  private runningSince: number | undefined

  constructor(
    private readonly sampling: Sampling,
    private readonly memory: WebAssembly.Memory,
    private readonly vm: QuickJSContext,
    private readonly readStack: () => string | undefined
  ) {}

  /** Brings about the first interrupt, so that the count is short from the guest's first step on. */
  start(): void {
    for (let run = 0; run < FULL_COUNT && !this.counter; run += 100)
      this.vm.evalCode('for (let i = 0; i < 100; i++);').dispose()
  }

  resume(): void {
    this.runningSince = performance.now()
  }

  pause(): void {
    if (this.runningSince !== undefined) this.unsampledMs += performance.now() - this.runningSince
    this.runningSince = undefined
  }

  /** Call it from the interrupt handler. */
  poll(): void {
    this.counter ??= this.findCounter()
    // The clock stands still while the stack is read, which runs guest code and can get here again.
    if (this.runningSince !== undefined) {
      this.pause()
      if (this.unsampledMs >= this.sampling.intervalMs) this.sample(this.readStack() ?? '')
      this.resume()
    }
    // Ticks repeat the same steps, so a fixed count would stop at the same few places in each.
    this.counter[0] = 1 + Math.random() * MOST_STEPS_APART
  }

  /** Compiling a script has no interrupts, so its time would go to whichever function ran next. */
  noteCompiled(): void {
    this.pause()
    this.sample(COMPILING)
    this.resume()
  }

  private sample(stack: string): void {
    this.sampling.onSample(stack, this.unsampledMs)
    this.unsampledMs = 0
  }

  /** QuickJS has just set the counter when it calls the handler, so it is the word with that value. */
  private findCounter(): Int32Array {
    const address = (this.vm as unknown as { ctx: { value: number } }).ctx.value
    const context = new Int32Array(this.memory.buffer, address, CONTEXT_WORDS)
    const at = context.indexOf(FULL_COUNT)
    if (at < 0) throw new Error('This build of QuickJS has an unknown layout. Reinstall the pinned version.')
    return context.subarray(at, at + 1)
  }
}
