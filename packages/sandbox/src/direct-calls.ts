/**
 * The calls into and out of QuickJS that every tick makes, through its C functions.
 *
 * quickjs-emscripten wraps each value in a handle, and each call to the host in a scope and two generators. For a small
 * scene that costs as much as its tick. Here a value is the address of its cell, and whoever gets one frees it. The
 * library does not publish all that this needs, which is one more reason why its version is pinned.
 */
import type {
  EitherFFI,
  EitherModule,
  HostRefId,
  JSContextPointer,
  JSContextPointerPointer,
  JSRuntimePointer,
  JSValueConstPointer,
  JSValueConstPointerPointer,
  JSValuePointer,
  JSVoidPointer,
  QuickJSContext,
  QuickJSHandle,
  QuickJSWASMModule
} from 'quickjs-emscripten-core'

interface Unpublished {
  ctx: { value: JSContextPointer }
  rt: { value: JSRuntimePointer }
  module: EitherModule
  memory: { heapValueHandle(cell: JSValuePointer): QuickJSHandle }
}

/** It answers with bytes, which the guest gets as an ArrayBuffer, with a handle that it gives up, or with nothing. */
export type BytesFunction = (id: number, bytes: Uint8Array) => Uint8Array | QuickJSHandle | undefined

/** The library never gives this id to a function of its own. */
const BYTES_FUNCTION_ID = 0 as HostRefId
const NO_CELL = 0 as JSValuePointer
const NO_BYTES = new Uint8Array(0)
const POINTER_BYTES = 4
const MOST_NUMBERS = 2

export class DirectCalls {
  private readonly ffi: EitherFFI
  private readonly inner: Unpublished
  private readonly context: JSContextPointer
  private readonly runtime: JSRuntimePointer
  private readonly undefinedCell: JSValuePointer
  /** Where the pointers lie that a C function reads or writes. */
  private readonly pointersAddress: number
  private pointersView: Uint32Array = new Uint32Array(0)

  constructor(
    quickjs: QuickJSWASMModule,
    private readonly vm: QuickJSContext
  ) {
    const { ctx, rt, module } = (this.inner = vm as unknown as Unpublished)
    this.ffi = quickjs.getFFI()
    this.context = ctx.value
    this.runtime = rt.value
    this.undefinedCell = vm.undefined.value as JSValuePointer
    this.pointersAddress = module._malloc(MOST_NUMBERS * POINTER_BYTES)
  }

  /** Calls a function with up to `MOST_NUMBERS` numbers. Returns the number that it gave, or a handle on what it threw. */
  call(guestFunction: QuickJSHandle, numbers: readonly number[]): number | QuickJSHandle {
    const { ffi, context } = this
    const cells = numbers.map((number) => ffi.QTS_NewFloat64(context, number))
    this.pointers.set(cells)
    const list = this.pointersAddress as JSValueConstPointerPointer
    const result = ffi.QTS_Call(context, guestFunction.value, this.undefinedCell, numbers.length, list)
    for (const cell of cells) ffi.QTS_FreeValuePointer(context, cell)
    const thrown = ffi.QTS_ResolveException(context, result)
    const outcome = thrown ? this.inner.memory.heapValueHandle(thrown) : ffi.QTS_GetFloat64(context, result)
    ffi.QTS_FreeValuePointer(context, result)
    return outcome
  }

  /** Runs up to so many promise jobs. Returns false if there was none. */
  runJobs(most: number): boolean {
    const { ffi, runtime } = this
    if (!ffi.QTS_IsJobPending(runtime)) return false
    const result = ffi.QTS_ExecutePendingJob(runtime, most, this.pointersAddress as JSContextPointerPointer)
    ffi.QTS_FreeValuePointerRuntime(runtime, result)
    return true
  }

  /** Makes the one function that the guest calls with a number and, if it has any bytes, an ArrayBuffer. */
  newBytesFunction(name: string, checkLength: (length: number) => void, answer: BytesFunction): QuickJSHandle {
    const { ffi, context, vm } = this
    const { callbacks } = this.inner.module
    const callOther = callbacks.callFunction
    callbacks.callFunction = (asyncify, caller, self, count, list, functionId) => {
      if (functionId !== BYTES_FUNCTION_ID) return callOther(asyncify, caller, self, count, list, functionId)
      try {
        const id = ffi.QTS_GetFloat64(context, ffi.QTS_ArgvGetJSValueConstPointer(list, 0))
        const buffer = count > 1 && ffi.QTS_ArgvGetJSValueConstPointer(list, 1)
        return this.toCell(answer(id, buffer ? this.copyOut(buffer, checkLength) : NO_BYTES))
      } catch (error) {
        return vm.newError(error as Error).consume(({ value }) => ffi.QTS_Throw(context, value))
      }
    }
    return this.inner.memory.heapValueHandle(ffi.QTS_NewFunction(context, name, 2, false, BYTES_FUNCTION_ID))
  }

  /** A view is empty once the memory has grown. */
  private get pointers(): Uint32Array {
    if (this.pointersView.length > 0) return this.pointersView
    return (this.pointersView = new Uint32Array(this.inner.module.HEAPU8.buffer, this.pointersAddress, MOST_NUMBERS))
  }

  private copyOut(buffer: JSValueConstPointer, checkLength: (length: number) => void): Uint8Array {
    const { module } = this.inner
    const length = this.ffi.QTS_GetArrayBufferLength(this.context, buffer)
    checkLength(length)
    const address = this.ffi.QTS_GetArrayBuffer(this.context, buffer)
    if (!address) throw new Error('The bytes for the host cannot be read.')
    const bytes = module.HEAPU8.slice(address, address + length)
    module._free(address)
    return bytes
  }

  private toCell(value: ReturnType<BytesFunction>): JSValuePointer {
    const { ffi, context } = this
    if (!value) return NO_CELL
    if (!ArrayBuffer.isView(value)) return value.consume((handle) => ffi.QTS_DupValuePointer(context, handle.value))
    const { module } = this.inner
    const address = module._malloc(value.length)
    if (!address) throw new Error("There is no memory for the host's answer.")
    module.HEAPU8.set(value, address)
    // The ArrayBuffer frees that memory.
    return ffi.QTS_NewArrayBuffer(context, address as JSVoidPointer, value.length)
  }
}
