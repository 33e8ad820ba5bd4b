/**
 * Decodes a text file in whichever encoding its author's editor saved it: UTF-8, UTF-16 or Windows-1252.
 *
 * The build, the world and scenes all read such files. Scenes have no TextDecoder, and that of Node 20 reads
 * Windows-1252 as Latin-1, which loses the euro sign, dashes and curly quotes. So only UTF-8 is left to the caller.
 */
export interface SavedText {
  text: string
  /** Is there if the encoding was a guess: the first line that shows it, and the rest of a sentence about the file. */
  guess?: { line: number; complaint: string }
  /** The first line of a UTF-16 file that no reading can make text of. */
  damagedLine?: number
}

/** Must throw on bytes that are not UTF-8. */
type StrictUtf8 = (bytes: Uint8Array) => string

/** The characters of bytes 0x80 to 0x9F. Every other byte is its own code point. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ'
const NOT_ASCII = /[\x80-\uffff]/
const HALF_A_PAIR = /[\ud800-\udfff]/u
const CHUNK_UNITS = 8192

export const lineAt = (text: string, offset: number): number => text.slice(0, offset).split(/\r\n?|\n/).length

const withoutMark = (text: string): string => text.replace(/^\ufeff+/, '')

function textOf(units: Uint8Array | Uint16Array): string {
  let text = ''
  for (let at = 0; at < units.length; at += CHUNK_UNITS)
    text += String.fromCharCode(...units.subarray(at, at + CHUNK_UNITS))
  return text
}

function decodeUtf16(bytes: Uint8Array, isLittleEndian: boolean): SavedText {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  const units = new Uint16Array(bytes.length >> 1).map((_, i) => view.getUint16(2 * i, isLittleEndian))
  const text = withoutMark(textOf(units))
  const damagedAt = HALF_A_PAIR.exec(text)?.index ?? (bytes.length % 2 === 1 ? text.length : undefined)
  return damagedAt === undefined ? { text } : { text, damagedLine: lineAt(text, damagedAt) }
}

/**
 * A UTF-8 file into which a few lines were pasted from elsewhere keeps its other lines as UTF-8. Where most lines with
 * accents are not UTF-8, those that are valid are so by chance, and the whole file is Windows-1252.
 */
function decodeWindows1252(bytes: Uint8Array, strictUtf8: StrictUtf8): SavedText {
  const hasUtf8Mark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf
  const body = bytes.subarray(hasUtf8Mark ? 3 : 0)
  let end = 0
  const lines = textOf(body)
    .match(/[^\r\n]*(\r\n?|\n|$)/g)!
    .map((latin1): { guessed: string; utf8?: string; isInvalid?: boolean } => {
      const own = body.subarray(end, (end += latin1.length))
      if (!NOT_ASCII.test(latin1)) return { guessed: latin1 }
      const guessed = latin1.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252[byte.charCodeAt(0) - 0x80])
      try {
        return { guessed, utf8: strictUtf8(own) }
      } catch {
        return { guessed, isInvalid: true }
      }
    })
  const invalid = lines.filter(({ isInvalid }) => isInvalid)
  const isMixed = hasUtf8Mark || lines.filter(({ utf8 }) => utf8).length >= invalid.length
  const [example] = /\w{0,12}[\x80-\uffff][\w\x80-\uffff]{0,12}/.exec(invalid[0].guessed)!
  const what = isMixed ? 'each such line' : 'the file'
  return {
    text: lines.map(({ guessed, utf8 }) => (isMixed && utf8) || guessed).join(''),
    guess: {
      line: lines.indexOf(invalid[0]) + 1,
      complaint: `is not valid UTF-8, so ${what} was read as Windows-1252, which gives "${example}". Save it as UTF-8.`
    }
  }
}

export function decodeSavedText(bytes: Uint8Array, strictUtf8: StrictUtf8): SavedText {
  const [first, second] = bytes
  // With no byte-order mark, the zero half of an ASCII character gives UTF-16 away.
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return decodeUtf16(bytes, true)
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return decodeUtf16(bytes, false)
  let text
  try {
    text = strictUtf8(bytes)
  } catch {
    return decodeWindows1252(bytes, strictUtf8)
  }
  return { text: withoutMark(text) }
}
