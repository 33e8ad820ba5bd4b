/**
 * The guest's half of the boundary, which the sandbox evaluates before anything else. `packing.ts` is the host's half.
 * The host calls the methods that this returns, and the guest calls the host through `callHost`.
 *
 * JSON costs QuickJS more than a small scene's whole tick, so a call whose one parameter is bytes goes through
 * `callHostWithBytes`, and an answer of bytes comes back as a bare buffer. Nothing at all stands for no bytes.
 */
import { ESCAPED_MARK, MARK, MAX_ERROR_LENGTH, PlainStatus, type TickNames } from '../format.js'

/** The JSON, and then one buffer for each byte array in it. */
type Packed = [json: string, ...buffers: ArrayBufferLike[]]
type Callable = (...parameters: unknown[]) => unknown

/** With a ticket, the answer is not ready, and the host gives it later under that number. */
interface Answer {
  ticket?: number
  value?: unknown
  error?: Error
}

export default function createBridge(
  callHost: (id: number, parameters: Packed) => Packed,
  callHostWithBytes: (id: number, bytes?: ArrayBufferLike) => Packed | ArrayBuffer | undefined
): object {
  // A scene may replace the global ones.
  const { parse, stringify } = JSON
  const NO_BYTES = new Uint8Array(0)
  const NO_VALUE: Answer = {}
  const waiting = new Map<number, { resolve(value: unknown): void; reject(error: Error): void }>()
  const immediates = new Map<number, () => Promise<unknown>>()
  let lastImmediate = 0
  let exported: Record<string, Callable | undefined> = {}
  let outcome: Answer | undefined
  let tickNames: TickNames

  const cut = (text: unknown): string => String(text ?? '').slice(0, MAX_ERROR_LENGTH)

  function bufferOf(view: ArrayBufferView): ArrayBufferLike {
    const { buffer, byteLength } = view
    return byteLength === buffer.byteLength ? buffer : buffer.slice(view.byteOffset, view.byteOffset + byteLength)
  }

  function pack(value: unknown): Packed {
    const packed: Packed = ['']
    packed[0] = stringify([value], (_, member: unknown) => {
      if (typeof member !== 'object' || member === null) return typeof member === 'bigint' ? String(member) : member
      if (member instanceof Error)
        return { [MARK]: 'error', name: cut(member.name), message: cut(member.message), stack: cut(member.stack) }
      if (member instanceof ArrayBuffer) member = new Uint8Array(member)
      if (!ArrayBuffer.isView(member)) return member
      packed.push(bufferOf(member))
      return { [MARK]: 'bytes', index: packed.length - 2 }
    })
    return packed
  }

  function unpack<T>(packed: Packed): T {
    // A reviver is called for every member, and most values have nothing to revive.
    if (!packed[0].includes(ESCAPED_MARK)) return parse(packed[0])[0]
    return parse(packed[0], (_, member) => {
      const kind = member?.[MARK]
      if (kind === 'bytes') return new Uint8Array(packed[member.index + 1] as ArrayBuffer)
      if (kind === 'error') return new Error(member.message)
      return kind === 'function' ? (...parameters: unknown[]) => invoke(member.id, parameters) : member
    })[0]
  }

  function invoke(id: number, parameters: unknown[]): unknown {
    while (parameters.length > 0 && parameters[parameters.length - 1] === undefined) parameters.pop()
    const first = parameters[0]
    const answer =
      parameters.length === 1 && first instanceof Uint8Array
        ? first.length > 0
          ? callHostWithBytes(id, bufferOf(first))
          : callHostWithBytes(id)
        : callHost(id, pack(parameters))
    if (!answer) return NO_BYTES
    if (!Array.isArray(answer)) return new Uint8Array(answer)
    const { ticket, value, error } = unpack<Answer>(answer)
    if (ticket) return new Promise((resolve, reject) => waiting.set(ticket, { resolve, reject }))
    if (error) throw error
    return value
  }

  function toError(thrown: unknown): Error {
    if (thrown instanceof Error) return thrown
    let message: string | undefined
    try {
      message = typeof thrown === 'object' ? stringify(thrown) : String(thrown)
    } catch {
      // A value that cannot be shown is still reported, with no message.
    }
    return Object.assign(new Error(message), { name: 'Thrown value', stack: '' })
  }

  const succeed = (value: unknown): unknown => (outcome = value === undefined ? NO_VALUE : { value })
  const fail = (thrown: unknown): unknown => (outcome = { error: toError(thrown) })

  function begin(action: () => unknown): void {
    outcome = undefined
    try {
      Promise.resolve(action()).then(succeed, fail)
    } catch (thrown) {
      fail(thrown)
    }
  }

  Object.assign(globalThis, {
    setImmediate(callback: Callable, ...parameters: unknown[]): number {
      immediates.set(++lastImmediate, async () => callback(...parameters))
      return lastImmediate
    },
    clearImmediate: (id: number): void => void immediates.delete(id)
  })

  return {
    setGlobal(packed: Packed): void {
      const { name, value } = unpack<{ name: string; value: unknown }>(packed)
      Object.assign(globalThis, { [name]: value })
    },
    load(factory: Callable): void {
      begin(() => {
        const module = { exports: {} }
        factory.call(module.exports, module, module.exports)
        exported = module.exports
      })
    },
    call(packed: Packed): void {
      const { name, parameters } = unpack<{ name: string; parameters: unknown[] }>(packed)
      begin(() => exported[name]?.(...parameters))
    },
    nameTick(packed: Packed): void {
      tickNames = unpack<TickNames>(packed)
    },
    tick(parameter: number, clock: number): void {
      ;(globalThis as Record<string, unknown>)[tickNames.clock] = clock
      begin(() => exported[tickNames.call]?.(parameter))
    },
    exportNames: (): Packed => pack(Object.keys(exported ?? {})),
    answer(packed: Packed): void {
      const { ticket, value, error } = unpack<Required<Answer>>(packed)
      const { resolve, reject } = waiting.get(ticket)!
      waiting.delete(ticket)
      if (error) reject(error)
      else resolve(value)
    },
    runImmediates(): void {
      const last = lastImmediate
      for (const [id, callback] of immediates) if (id <= last && immediates.delete(id)) void callback()
    },
    plainStatus(): PlainStatus {
      if (immediates.size > 0 || (outcome && outcome !== NO_VALUE)) return PlainStatus.Other
      return outcome ? PlainStatus.Done : PlainStatus.Running
    },
    status: (): Packed => pack({ outcome, hasImmediates: immediates.size > 0 }),
    describe: (thrown: unknown): Packed => pack(toError(thrown)),
    stack: (): Packed => pack(cut(new Error().stack))
  }
}
