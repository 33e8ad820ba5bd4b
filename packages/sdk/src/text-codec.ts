/** `@dcl/sdk/text-codec`: the web's TextEncoder and TextDecoder, for hosts that lack them. */
import { setGlobalPolyfill } from '@diorama/ecs'
import { decodeSome, type DecodeUtf8Options, encodeUtf8, encodeUtf8Into } from './internal/utf8.js'

export class TextEncoder {
  readonly encoding = 'utf-8'

  encode(input = ''): Uint8Array {
    return encodeUtf8(String(input))
  }

  encodeInto(source: string, destination: Uint8Array): { read: number; written: number } {
    return encodeUtf8Into(String(source), destination)
  }
}

export class TextDecoder {
  readonly encoding = 'utf-8'
  readonly fatal: boolean
  readonly ignoreBOM: boolean
  private unfinished: Uint8Array = new Uint8Array(0)
  private isAtStart = true

  constructor(label = 'utf-8', options: DecodeUtf8Options = {}) {
    if (!/^(utf-?8|unicode-1-1-utf-8)$/i.test(label.trim()))
      throw new RangeError(`Only UTF-8 can be decoded, not "${label}".`)
    this.fatal = Boolean(options.fatal)
    this.ignoreBOM = Boolean(options.ignoreBOM)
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
