import { createFrameCodec } from '@diorama/crdt'

const encoder = new TextEncoder()
const decoder = new TextDecoder()

export const { encodeFrames, decodeFrames, toMessages } = createFrameCodec({
  encode: (text) => encoder.encode(text),
  decode: (bytes) => decoder.decode(bytes)
})
