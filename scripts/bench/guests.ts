/** The JavaScript engines that a benchmark can run a bundle in. Explorers use V8, and Diorama's own hosts QuickJS. */
import { createContext, Script } from 'node:vm'
import { newQuickJSWASMModule } from 'quickjs-emscripten'

const STEPS_PER_REPORT = 10_000

export interface Guest {
  /** The value of an expression that JSON could hold. */
  evaluate(source: string): unknown
  /** Calls the global `call`, and returns the milliseconds spent on it and on the promise jobs that follow. */
  timeCall(name: string, dt: number): number
  /** Sets the global `batch` to a copy of the buffer. */
  give(buffer: ArrayBufferLike): void
  /** A copy of the buffer that an expression gives. */
  take(source: string): Uint8Array
}

export interface MeteredGuest extends Guest {
  heapBytes(): number
  /** A measure of work that no clock affects: QuickJS counts calls and branches, and reports each 10,000. */
  countSteps(work: () => void): number
}

export async function openQuickJs(): Promise<MeteredGuest> {
  const vm = (await newQuickJSWASMModule()).newContext()
  return {
    evaluate: (source) => vm.unwrapResult(vm.evalCode(source)).consume(vm.dump),
    timeCall(name, dt) {
      const [call, ...parameters] = [vm.getProp(vm.global, 'call'), vm.newString(name), vm.newNumber(dt)]
      const from = performance.now()
      vm.unwrapResult(vm.callFunction(call, vm.undefined, parameters))
      vm.unwrapResult(vm.runtime.executePendingJobs())
      const spent = performance.now() - from
      for (const handle of [call, ...parameters]) handle.dispose()
      return spent
    },
    give: (buffer) => vm.newArrayBuffer(buffer).consume((handle) => vm.setProp(vm.global, 'batch', handle)),
    take: (source) =>
      vm
        .unwrapResult(vm.evalCode(source))
        .consume((handle) => vm.getArrayBuffer(handle).consume(({ value }) => value.slice())),
    heapBytes: () => vm.runtime.computeMemoryUsage().consume(vm.dump).memory_used_size,
    countSteps(work) {
      let steps = 0
      vm.runtime.setInterruptHandler(() => void (steps += STEPS_PER_REPORT))
      work()
      vm.runtime.removeInterruptHandler()
      return steps
    }
  }
}

let contextsMade = 0

export function openV8(): Guest {
  const context = createContext({}, { microtaskMode: 'afterEvaluate' })
  const scripts = new Map<string, Script>()
  // A comment of its own keeps V8 from using what it compiled for another context.
  const mark = `\n// ${++contextsMade}`
  function evaluate(source: string): unknown {
    if (!scripts.has(source)) scripts.set(source, new Script(source + mark))
    return scripts.get(source)!.runInContext(context)
  }
  return {
    evaluate,
    timeCall(name, dt) {
      const from = performance.now()
      evaluate(`call('${name}', ${dt})`)
      return performance.now() - from
    },
    give: (buffer) => void (context.batch = buffer.slice(0)),
    take: (source) => new Uint8Array(evaluate(source) as ArrayBuffer)
  }
}
