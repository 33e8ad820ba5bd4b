/**
 * Tells of promises that are rejected with no handler. Without this, an error or an endless recursion inside an async
 * function would pass in silence.
 *
 * QuickJS has a hook for it, but quickjs-emscripten does not expose the setter. So the hook's field in the JSRuntime
 * struct is written directly. It comes two words after the interrupt handler's, which is found by setting that handler
 * and seeing which word changes. This is why the dependency's version is pinned; the tests fail if the layout moves.
 */
import type { QuickJSContext, QuickJSHandle } from 'quickjs-emscripten-core'
import type { Instance } from './instance.js'
import { addToTable, VALUE_TYPE } from './wasm-table.js'

const RUNTIME_WORDS = 64
const HOOK_AFTER_INTERRUPT_HANDLER = 2
/** Of the promises that are rejected in one run of jobs. Each costs the host two handles, so later ones go unreported. */
const MAX_TRACKED = 1000

/**
 * Call it before setting an interrupt handler. Returns a function that takes the reasons of the rejections that are
 * still unhandled; its caller disposes them.
 */
export function trackRejections({ memory, table }: Instance, vm: QuickJSContext): () => QuickJSHandle[] {
  const address = (vm.runtime as unknown as { rt: { value: number } }).rt.value
  const runtime = new Uint32Array(memory.buffer, address, RUNTIME_WORDS)
  const before = runtime.slice()
  vm.runtime.setInterruptHandler(() => false)
  const interruptHandler = runtime.findIndex((word, i) => word !== before[i])
  if (interruptHandler < 0)
    throw new Error('This build of QuickJS has an unknown layout. Reinstall the pinned version.')

  // A handle points at a cell that holds a JSValue, so a value put in this one's cell can be given a handle of its own.
  const scratch = vm.newNumber(0)
  const toHandle = (value: bigint): QuickJSHandle => {
    new DataView(memory.buffer).setBigInt64(scratch.value, value, true)
    return scratch.dup()
  }

  /** By the promise's own bits. Holding the promise keeps another from being made at its address. */
  const unhandled = new Map<bigint, { promise: QuickJSHandle; reason: QuickJSHandle }>()
  const { i32, i64 } = VALUE_TYPE
  runtime[interruptHandler + HOOK_AFTER_INTERRUPT_HANDLER] = addToTable(
    table,
    [i32, i64, i64, i32, i32],
    (_context: number, promise: bigint, reason: bigint, isHandled: number) => {
      const known = unhandled.get(promise)
      if (!isHandled && !known && unhandled.size < MAX_TRACKED)
        unhandled.set(promise, { promise: toHandle(promise), reason: toHandle(reason) })
      if (!isHandled || !known) return
      unhandled.delete(promise)
      known.promise.dispose()
      known.reason.dispose()
    }
  )

  return () => {
    if (unhandled.size === 0) return []
    const rejections = [...unhandled.values()]
    unhandled.clear()
    for (const { promise } of rejections) promise.dispose()
    return rejections.map(({ reason }) => reason)
  }
}
