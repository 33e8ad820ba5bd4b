/** The proto3 primitives that message codecs call. Writers return the offset after what they wrote. */
import { type Input, type Output, tooShort } from './codec.js'
import { asText, readUtf8, writeUtf8 } from './utf8.js'

const TWO_TO_32 = 0x100000000

export function writeUint32(value: number, bytes: Uint8Array, at: number): number {
  for (value >>>= 0; value > 0x7f; value >>>= 7) bytes[at++] = value | 0x80
  bytes[at] = value
  return at + 1
}

export function writeInt32(value: number, bytes: Uint8Array, at: number): number {
  value |= 0
  return value < 0 ? writeInt64(value, bytes, at) : writeUint32(value, bytes, at)
}

export function writeInt64(value: number, bytes: Uint8Array, at: number): number {
  const whole = Math.trunc(value)
  let low = whole >>> 0
  for (let high = Math.floor(whole / TWO_TO_32) >>> 0; high !== 0; high >>>= 7) {
    bytes[at++] = low | 0x80
    low = ((low >>> 7) | (high << 25)) >>> 0
  }
  return writeUint32(low, bytes, at)
}

/** Fills in the length of `start..end`, for which one byte was left before `start`. Longer contents move up. */
export function closeDelimited(bytes: Uint8Array, start: number, end: number): number {
  const size = end - start
  if (size < 0x80) {
    bytes[start - 1] = size
    return end
  }
  const extra = size < 0x4000 ? 1 : size < 0x200000 ? 2 : 3
  bytes.copyWithin(start + extra, start, end)
  writeUint32(size, bytes, start - 1)
  return end + extra
}

export function writeString(value: string, out: Output, at: number): number {
  const { bytes } = out
  return closeDelimited(bytes, at + 1, writeUtf8(typeof value === 'string' ? value : asText(value, out), bytes, at + 1))
}

export function readUint32(input: Input): number {
  const first = input.bytes[input.at]
  if (first < 0x80) {
    input.at++
    return first
  }
  return readVarint(input, false)
}

export function readInt64(input: Input): number {
  return readVarint(input, true)
}

function readVarint(input: Input, wide: boolean): number {
  let low = 0
  let high = 0
  for (let shift = 0; shift < 70; shift += 7) {
    if (input.at >= input.end) throw tooShort()
    const byte = input.bytes[input.at++]
    const bits = byte & 0x7f
    if (shift < 32) low |= bits << shift
    if (shift >= 28) high |= shift === 28 ? bits >> 4 : bits << (shift - 32)
    if (byte < 0x80) return wide ? high * TWO_TO_32 + (low >>> 0) : low >>> 0
  }
  throw new Error('a varint is longer than 10 bytes')
}

export function readFloat(input: Input): number {
  return input.view.getFloat32((input.at += 4) - 4, true)
}

export function readString(input: Input): string {
  return readUtf8(input, readUint32(input))
}

/** Reads a length, and returns the offset at which that many bytes end. */
export function readEnd(input: Input): number {
  const end = readUint32(input) + input.at
  if (end > input.end) throw tooShort()
  return end
}

export function skipField(input: Input, tag: number): void {
  const wireType = tag & 7
  if (wireType === 0) readUint32(input)
  else if (wireType === 1) input.at += 8
  else if (wireType === 2) input.at = readEnd(input)
  else if (wireType === 5) input.at += 4
  else throw new Error(`field ${tag >>> 3} has the unknown wire type ${wireType}`)
}

/** Gives a field a second name, which stays out of copies and JSON. */
export function alias(message: object, name: string, field: string): void {
  Object.defineProperty(message, name, { get: () => (message as Record<string, unknown>)[field] })
}
