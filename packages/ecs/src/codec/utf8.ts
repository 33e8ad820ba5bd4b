/** UTF-8 with no TextEncoder, which explorers may lack. Lone surrogates and a leading BOM survive a round trip. */
import { type Input, type Output, tooShort } from './codec.js'

/**
 * Most texts are written again and again: a value that is touched in each tick is encoded in each, with its clip names and
 * paths. A native copy of the bytes beats the loop from a few letters on. Only one in so many unknown texts is kept, so that
 * those which never come again cost next to nothing.
 */
const known = /* @__PURE__ */ new Map<string, Uint8Array>()
const SHORTEST_KNOWN = 5
const LONGEST_KNOWN = 1000
const MOST_KNOWN = 512
const MISSES_PER_KEPT = 32
let misses = 0

export function writeUtf8(text: string, bytes: Uint8Array, at: number): number {
  const length = text.length
  const start = at
  const mayBeKnown = length >= SHORTEST_KNOWN && length <= LONGEST_KNOWN
  const encoded = mayBeKnown && known.get(text)
  if (encoded && at + encoded.length <= bytes.length) return (bytes.set(encoded, at), at + encoded.length)
  let code = 0
  for (let i = 0; i < length; i++) {
    // While the text is ASCII, one counter serves for both.
    at -= i
    for (; (code = text.charCodeAt(i)) < 0x80; i++) bytes[at + i] = code
    at += i
    if (i === length) break
    if (code < 0x800) {
      bytes[at++] = 0xc0 | (code >> 6)
    } else {
      code = text.codePointAt(i)!
      if (code < 0x10000) {
        bytes[at++] = 0xe0 | (code >> 12)
      } else {
        i++
        bytes[at++] = 0xf0 | (code >> 18)
        bytes[at++] = 0x80 | ((code >> 12) & 0x3f)
      }
      bytes[at++] = 0x80 | ((code >> 6) & 0x3f)
    }
    bytes[at++] = 0x80 | (code & 0x3f)
  }
  if (mayBeKnown && ++misses % MISSES_PER_KEPT === 0 && at <= bytes.length) {
    if (known.size === MOST_KNOWN) known.clear()
    known.set(text, bytes.slice(start, at))
  }
  return at
}

/** For a text field that holds something else. It is written as empty, as the official SDK writes it. */
export function asText(value: unknown, out: Output): string {
  if (value != null) out.onLoss(`a ${typeof value} is not a string and is sent as empty; convert it with String()`)
  return ''
}

const REPLACEMENT = 0xfffd
/** Code points per `fromCodePoint` call, to stay far below any limit on arguments. */
const CHUNK = 1024
/** From this many bytes on, native calls read an ASCII text faster than a loop does. */
const SHORTEST_NATIVE = 16
const BEYOND_ASCII = /[\x80-\xff]/

/** Reads `size` bytes as text. Invalid sequences become U+FFFD. */
export function readUtf8(input: Input, size: number): string {
  const { bytes } = input
  let { at } = input
  const end = (input.at = at + size)
  if (end > input.end) throw tooShort()
  let text = ''
  while (end - at >= SHORTEST_NATIVE) {
    const part = String.fromCharCode.apply(undefined, bytes.subarray(at, Math.min(end, at + CHUNK)) as never)
    if (BEYOND_ASCII.test(part)) break
    text += part
    at += part.length
  }
  while (at < end) {
    const codes: number[] = []
    for (let count = 0; count < CHUNK && at < end; count++) {
      let code = bytes[at++]
      if (code >= 0x80) {
        let missing = code >= 0xf8 || code < 0xc2 ? -1 : code >= 0xf0 ? 3 : code >= 0xe0 ? 2 : 1
        code &= 0x3f >> missing
        for (; missing > 0 && at < end && (bytes[at] & 0xc0) === 0x80; missing--) {
          code = (code << 6) | (bytes[at++] & 0x3f)
        }
        if (missing !== 0 || code > 0x10ffff) code = REPLACEMENT
      }
      codes[count] = code
    }
    text += String.fromCodePoint.apply(undefined, codes)
  }
  return text
}
