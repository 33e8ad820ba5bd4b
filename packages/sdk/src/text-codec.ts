/** `@dcl/sdk/text-codec`: the web's TextEncoder and TextDecoder, for hosts that lack them. */
import { setGlobalPolyfill } from '@diorama/ecs'
import { decodeSome, type DecodeUtf8Options, encodeUtf8, encodeUtf8Into } from './internal/utf8.js'

/** The labels that the Encoding Standard gives to UTF-8, which is the only encoding here. */
const UTF8_LABEL = /^\s*(utf-?8|unicode-?1-?1-?utf-?8|(x-)?unicode20utf8)\s*$/i

/** What both classes have in common, as in the standard. */
abstract class Utf8Codec {
  get encoding(): 'utf-8' {
    return 'utf-8'
  }
}

export class TextEncoder extends Utf8Codec {
  /** Writes as many whole characters as fit, and says how many UTF-16 units and bytes they were. */
  encodeInto(text: string, bytes: Uint8Array): { read: number; written: number } {
    return encodeUtf8Into(`${text}`, bytes)
  }

  encode(text?: string): Uint8Array {
    return text === undefined ? new Uint8Array(0) : encodeUtf8(`${text}`)
  }
}

export class TextDecoder extends Utf8Codec {
  /** The first bytes of a character that the last part of a stream ended in. */
  private unfinished: Uint8Array = new Uint8Array(0)
  /** Only there does a byte order mark count as one. */
  private isAtStart = true
  private readonly settings: DecodeUtf8Options

  constructor(label?: string, settings?: DecodeUtf8Options) {
    super()
    if (label !== undefined && !UTF8_LABEL.test(label))
      throw new RangeError(`Only UTF-8 can be decoded, not "${label}".`)
    this.settings = { ...settings }
  }

  get fatal(): boolean {
    return !!this.settings.fatal
  }

  get ignoreBOM(): boolean {
    return !!this.settings.ignoreBOM
  }

  decode(
    input: ArrayBuffer | ArrayBufferView = new ArrayBuffer(0),
    { stream = false }: { stream?: boolean } = {}
  ): string {
    const { unfinished, isAtStart } = this
    const bytes = new Uint8Array(unfinished.length + input.byteLength)
    bytes.set(unfinished)
    bytes.set(
      ArrayBuffer.isView(input)
        ? new Uint8Array(input.buffer, input.byteOffset, input.byteLength)
        : new Uint8Array(input),
      unfinished.length
    )
    this.unfinished = new Uint8Array(0)
    this.isAtStart = true
    const { text, read } = decodeSome(bytes, this.fatal, stream)
    this.unfinished = bytes.slice(read)
    this.isAtStart = !stream || (isAtStart && text === '')
    return isAtStart && !this.ignoreBOM && text[0] === '\ufeff' ? text.slice(1) : text
  }
}

/** Makes both classes global, unless the host has its own. */
export function polyfillTextEncoder(): void {
  setGlobalPolyfill('TextEncoder', TextEncoder)
  setGlobalPolyfill('TextDecoder', TextDecoder)
}
