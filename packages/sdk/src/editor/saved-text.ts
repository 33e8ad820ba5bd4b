/** Reads JSON in the forms that the build takes too: UTF-8 or UTF-16, with comments and trailing commas. */
import { decodeUtf8 } from '../internal/utf8.js'

/** Each pattern matches strings first, to leave them as they are. */
const COMMENT = /("(?:[^"\\]|\\.)*")|\/\/.*|\/\*[^]*?\*\//g
const TRAILING_COMMA = /("(?:[^"\\]|\\.)*")|,(?=\s*[\]}])/g

function decodeText(bytes: Uint8Array): string {
  const [first, second] = bytes
  const isLittleEndian = first === 0xff || second === 0
  if (!isLittleEndian && first !== 0xfe && first !== 0) return decodeUtf8(bytes)
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  const units = Array.from({ length: bytes.length >> 1 }, (_, i) =>
    String.fromCharCode(view.getUint16(2 * i, isLittleEndian))
  )
  return units.join('').replace(/^\ufeff/, '')
}

/** Undefined if the bytes do not open as a JSON object does. */
export function parseSavedJson(bytes: Uint8Array): unknown {
  const text = decodeText(bytes)
  if (!/^\s*[{/]/.test(text)) return
  try {
    return JSON.parse(text)
  } catch {
    return JSON.parse(text.replace(COMMENT, '$1').replace(TRAILING_COMMA, '$1'))
  }
}
