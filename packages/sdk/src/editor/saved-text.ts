/** Reads JSON in the forms that the build takes too: in any saved encoding, with comments and trailing commas. */
import { decodeSavedText, warn } from '@diorama/ecs/internal'
import { decodeUtf8 } from '../internal/utf8.js'

/** Each pattern matches strings first, to leave them as they are. */
const COMMENT = /("(?:[^"\\]|\\.)*")|\/\/.*|\/\*[^]*?\*\//g
const TRAILING_COMMA = /("(?:[^"\\]|\\.)*")|,(?=\s*[\]}])/g

/** Undefined if the bytes do not open as a JSON object does. */
export function parseSavedJson(bytes: Uint8Array, label: string): unknown {
  const { text, guess, damagedLine } = decodeSavedText(bytes, (part) => decodeUtf8(part, { fatal: true }))
  if (!/^\s*[{/]/.test(text)) return
  if (damagedLine) throw new Error(`line ${damagedLine} is not valid UTF-16`)
  if (guess) warn(`${label}:${guess.line}: this line ${guess.complaint}`)
  try {
    return JSON.parse(text)
  } catch {
    return JSON.parse(text.replace(COMMENT, '$1').replace(TRAILING_COMMA, '$1'))
  }
}
