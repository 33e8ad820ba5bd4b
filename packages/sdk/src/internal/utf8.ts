/** UTF-8 by the WHATWG rules, where the wire's own codec keeps lone surrogates. */

export type DecodeUtf8Options = { fatal?: boolean; ignoreBOM?: boolean }

const REPLACEMENT = 0xfffd

export function encodeUtf8Into(source: string, destination: Uint8Array): { read: number; written: number } {
  let read = 0
  let written = 0
  for (const character of source) {
    let point = character.codePointAt(0)!
    if (point >= 0xd800 && point <= 0xdfff) point = REPLACEMENT
    const following = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3
    if (written + following >= destination.length) break
    destination[written++] = following === 0 ? point : (0xff80 >> following) | (point >> (6 * following))
    for (let i = following - 1; i >= 0; i--) destination[written++] = 0x80 | ((point >> (6 * i)) & 0x3f)
    read += character.length
  }
  return { read, written }
}

export function encodeUtf8(input: string): Uint8Array {
  const room = new Uint8Array(input.length * 3)
  return room.slice(0, encodeUtf8Into(input, room).written)
}

/** Stops before a character that the input ends in the middle of, if `more` is to come. */
export function decodeSome(bytes: Uint8Array, fatal: boolean, more: boolean): { text: string; read: number } {
  let text = ''
  let at = 0
  while (at < bytes.length) {
    const start = at
    const lead = bytes[at++]
    let missing = lead < 0x80 ? 0 : lead < 0xc2 ? -1 : lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : lead < 0xf5 ? 3 : -1
    let point = missing > 0 ? lead & (0x3f >> missing) : lead
    // The second byte's range rules out overlong forms, surrogates and whatever lies past U+10FFFF.
    let lowest = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80
    let highest = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf
    for (; missing > 0 && bytes[at] >= lowest && bytes[at] <= highest; missing--) {
      point = (point << 6) | (bytes[at++] & 0x3f)
      lowest = 0x80
      highest = 0xbf
    }
    if (missing > 0 && more && at === bytes.length) return { text, read: start }
    if (missing !== 0 && fatal) throw new TypeError(`The bytes at offset ${start} are not valid UTF-8.`)
    text += String.fromCodePoint(missing === 0 ? point : REPLACEMENT)
  }
  return { text, read: at }
}

export function decodeUtf8(input: Uint8Array, { fatal = false, ignoreBOM = false }: DecodeUtf8Options = {}): string {
  const { text } = decodeSome(input, fatal, false)
  return !ignoreBOM && text[0] === '\ufeff' ? text.slice(1) : text
}
