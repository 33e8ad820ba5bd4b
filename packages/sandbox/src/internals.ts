/**
 * What quickjs-emscripten does not expose of QuickJS, and is therefore found in its memory. This is why the dependency's
 * version is pinned; the tests fail if the layout moves.
 */
import type { QuickJSContext, QuickJSHandle } from 'quickjs-emscripten-core'

export const WORD_BYTES = 4
export const UNKNOWN_LAYOUT = 'This build of QuickJS has an unknown layout. Reinstall the pinned version.'
const RUNTIME_WORDS = 64

export interface Internals {
  /** The address of the interrupt handler's field in the JSRuntime struct. Other fields are found from it. */
  interruptHandlerAt: number
  /** Gives a handle of its own to the bits of a JSValue. */
  handleOf(value: bigint): QuickJSHandle
}

/** Call it before setting an interrupt handler, since it sets one and sees which word changes. */
export function findInternals(memory: WebAssembly.Memory, vm: QuickJSContext): Internals {
  const address = (vm.runtime as unknown as { rt: { value: number } }).rt.value
  const runtime = new Uint32Array(memory.buffer, address, RUNTIME_WORDS)
  const before = runtime.slice()
  vm.runtime.setInterruptHandler(() => false)
  const changed = runtime.findIndex((word, i) => word !== before[i])
  if (changed < 0) throw new Error(UNKNOWN_LAYOUT)

  // A handle points at a cell that holds a JSValue, so a value put in this one's cell can be given a handle of its own.
  const scratch = vm.newNumber(0)
  return {
    interruptHandlerAt: address + changed * WORD_BYTES,
    handleOf(value) {
      new DataView(memory.buffer).setBigInt64(scratch.value, value, true)
      return scratch.dup()
    }
  }
}
