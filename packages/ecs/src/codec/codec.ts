/**
 * The contract between the engine and every value encoding.
 *
 * An encoder never checks for room: in an interpreter the checks would cost more than the writes. Past the end, a
 * typed array drops the write and a DataView throws a RangeError, so `Output.encode` notices, grows and tries again.
 */

export interface Codec<T> {
  /** Writes `value` at offset `at` and returns the offset after it. Reads each field just before it is needed. */
  write(value: T, out: Output, at: number): number
  /** Reads one value and moves `input.at` past it. The caller checks that it stayed inside `input.end`. */
  read(input: Input): T
  /** How `write` lays a usual value out, for compiled code that does so itself. `floats` has a letter for each field. */
  layout?: 'int32' | 'float32' | { floats: string } | { items: Codec<unknown> } | { fields: [string, Codec<unknown>][] }
}

export interface Input {
  readonly bytes: Uint8Array
  readonly view: DataView
  at: number
  end: number
}

/** By name, since under jest a typed array's errors come from another context. */
export const isRangeError = (error: unknown): error is RangeError => (error as Error | undefined)?.name === 'RangeError'

const MAX_VALUE_BYTES = 16 * 1024 * 1024

/** Growable memory, with a view of each width. Like the wire, every machine that runs scenes is little-endian. */
export class Output {
  bytes!: Uint8Array
  view!: DataView
  words!: Uint32Array
  floats!: Float32Array
  capacity = 0
  /** Encoders call this, with the reason, for a value that they can write only in a changed form. */
  onLoss: (reason: string) => void = () => {}

  constructor(capacity: number) {
    this.reserve(capacity)
  }

  reserve(end: number): void {
    if (end <= this.capacity) return
    this.capacity = (Math.max(this.capacity * 1.5, end) + 3) & ~3
    const bytes = new Uint8Array(this.capacity)
    if (this.bytes) bytes.set(this.bytes)
    this.bytes = bytes
    this.view = new DataView(bytes.buffer)
    this.words = new Uint32Array(bytes.buffer)
    this.floats = new Float32Array(bytes.buffer)
  }

  /** As `codec.write`, growing until the value fits. */
  encode<T>(codec: Codec<T>, value: T, at: number): number {
    for (;;) {
      let end = this.capacity + 1
      try {
        end = codec.write(value, this, at)
      } catch (error) {
        if (!isRangeError(error)) throw error
      }
      if (end - at > MAX_VALUE_BYTES && (end <= this.capacity || this.capacity - at > MAX_VALUE_BYTES)) {
        throw new Error('the value is larger than 16 MB')
      }
      if (end <= this.capacity) return end
      this.reserve(end)
    }
  }
}

/** Taken while in use, since an author's schema may encode a value from inside another. */
let spareOutput: Output | undefined

export function encodeToBytes<T>(codec: Codec<T>, value: T): Uint8Array {
  const out = spareOutput ?? new Output(256)
  spareOutput = undefined
  const end = out.encode(codec, value, 0)
  spareOutput = out
  return out.bytes.slice(0, end)
}

export function createInput(bytes: Uint8Array, at = 0, end = bytes.length): Input {
  return { bytes, view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), at, end }
}

export function tooShort(): Error {
  return new Error('the bytes end before the value does')
}

/** Reads one value, throwing if the input is too short for it. Bytes after it are left unread. */
export function decode<T>(codec: Codec<T>, input: Input): T {
  try {
    const value = codec.read(input)
    if (input.at <= input.end) return value
  } catch (error) {
    if (!isRangeError(error)) throw error
  }
  throw tooShort()
}
