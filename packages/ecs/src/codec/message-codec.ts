import { type Codec, createInput, decode, encodeToBytes } from './codec.js'
import type { Fields, MessageLayout } from './message-layout.js'
import { readMessage } from './message-reader.js'
import { writerOf } from './message-writer.js'

export function messageCodec<T>(layout: MessageLayout): Codec<T> {
  let first: MessageLayout['write']
  const codec: Codec<Fields> = {
    write(message, out, at) {
      const write = writerOf(layout)
      // A writer is replaced only once, by the compiled one, which the engine can then call directly.
      if (write !== (first ??= write)) codec.write = write
      return write(message, out, at)
    },
    read: (input) => readMessage(layout, input, input.end)
  }
  return codec as Codec<T>
}

/** Converts one protobuf message to bytes and back, outside any component. */
export interface MessageType<T> {
  /** Encodes a message. Call `finish` on the result for its bytes. */
  encode(message: T): { finish(): Uint8Array }
  /** Reads a message from the first `length` bytes, or from all. */
  decode(bytes: Uint8Array, length?: number): T
}

export function messageType<T>(layout: MessageLayout): MessageType<T> {
  const codec = messageCodec<T>(layout)
  return {
    encode(message) {
      const bytes = encodeToBytes(codec, message)
      return { finish: () => bytes }
    },
    decode: (bytes, length) => decode(codec, createInput(bytes, 0, length))
  }
}
