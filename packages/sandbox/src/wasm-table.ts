/** The little of the WebAssembly binary format that `rejections.ts` needs for a C callback, and the profiler for a second thread. */

export const TABLE_EXPORT = 'table'

const PREAMBLE = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0]
const SECTION = { type: 1, import: 2, table: 4, export: 7 }
const KIND = { function: 0, table: 1, memory: 2 }
const SHARED_FLAG = 2
const FUNCTION_TYPE = 0x60
export const VALUE_TYPE = { i32: 0x7f, i64: 0x7e }

function varint(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...varint(value >>> 7)]
}

const counted = (items: number[]): number[] => [...varint(items.length), ...items]
const name = (text: string): number[] => counted([...new TextEncoder().encode(text)])

/** The same module, with its function table exported and free to grow. It may also import a memory that threads share. */
export function exposeTable(wasm: Uint8Array, sharesMemory = false): Uint8Array<ArrayBuffer> {
  let at = PREAMBLE.length
  const readVarint = (): number => {
    const byte = wasm[at++]
    return byte < 0x80 ? byte : (byte & 0x7f) + readVarint() * 0x80
  }

  const parts: ArrayLike<number>[] = [PREAMBLE]
  while (at < wasm.length) {
    const start = at
    const id = wasm[at++]
    const end = readVarint() + at
    if (id === SECTION.table) {
      // One table: its element type, a flag that says it has a maximum, and its size.
      const [count, elementType] = wasm.subarray(at, (at += 3))
      parts.push([id, ...counted([count, elementType, 0, ...varint(readVarint())])])
    } else if (id === SECTION.export) {
      const count = varint(readVarint() + 1)
      parts.push([id, ...counted([...count, ...wasm.subarray(at, end), ...name(TABLE_EXPORT), KIND.table, 0])])
    } else if (id === SECTION.import && sharesMemory) {
      const section = Uint8Array.from(wasm.subarray(start, end))
      for (let count = readVarint(); count > 0; count--) {
        // Each import has two names and a kind. A function then has its type, and a memory its flags and two sizes.
        for (let names = 2; names > 0; names--) at = readVarint() + at
        const isMemory = wasm[at++] === KIND.memory
        if (isMemory) section[at - start] |= SHARED_FLAG
        for (let numbers = isMemory ? 3 : 1; numbers > 0; numbers--) readVarint()
      }
      parts.push(section)
    } else {
      parts.push(wasm.subarray(start, end))
    }
    at = end
  }

  const result = new Uint8Array(parts.reduce((size, part) => size + part.length, 0))
  parts.reduce((offset, part) => (result.set(part, offset), offset + part.length), 0)
  return result
}

/** Adds a function that returns nothing to a table, and returns its index: a C function pointer. */
export function addToTable(
  table: WebAssembly.Table,
  parameterTypes: number[],
  callback: (...parameters: never[]) => void
): number {
  // A table takes only WebAssembly functions. One that a module imports and exports again counts.
  const module = new WebAssembly.Module(
    Uint8Array.from([
      ...PREAMBLE,
      SECTION.type,
      ...counted([1, FUNCTION_TYPE, ...counted(parameterTypes), 0]),
      SECTION.import,
      ...counted([1, ...name('host'), ...name('callback'), KIND.function, 0]),
      SECTION.export,
      ...counted([1, ...name('callback'), KIND.function, 0])
    ])
  )
  return table.grow(1, new WebAssembly.Instance(module, { host: { callback } }).exports.callback)
}
