/**
 * Tells of promises that are rejected with no handler. Without this, an error or an endless recursion inside an async
 * function would pass in silence.
 *
 * QuickJS has a hook for it, but quickjs-emscripten does not expose the setter. So the hook's field in the JSRuntime
 * struct is written directly. It comes two words after the interrupt handler's.
 */
import type { QuickJSHandle } from 'quickjs-emscripten-core'
import type { Instance } from './instance.js'
import { type Internals, WORD_BYTES } from './internals.js'
import { addToTable, VALUE_TYPE } from './wasm-table.js'

const HOOK_AFTER_INTERRUPT_HANDLER = 2
/** Of the promises that are rejected in one run of jobs. Each costs the host two handles, so later ones go unreported. */
const MAX_TRACKED = 1000

/** Returns a function that takes the reasons of the rejections that are still unhandled; its caller disposes them. */
export function trackRejections(
  { memory, table }: Instance,
  { interruptHandlerAt, handleOf }: Internals
): () => QuickJSHandle[] {
  /** By the promise's own bits. Holding the promise keeps another from being made at its address. */
  const unhandled = new Map<bigint, { promise: QuickJSHandle; reason: QuickJSHandle }>()
  const { i32, i64 } = VALUE_TYPE
  new Uint32Array(memory.buffer)[interruptHandlerAt / WORD_BYTES + HOOK_AFTER_INTERRUPT_HANDLER] = addToTable(
    table,
    [i32, i64, i64, i32, i32],
    (_context: number, promise: bigint, reason: bigint, isHandled: number) => {
      const known = unhandled.get(promise)
      if (!isHandled && !known && unhandled.size < MAX_TRACKED)
        unhandled.set(promise, { promise: handleOf(promise), reason: handleOf(reason) })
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
