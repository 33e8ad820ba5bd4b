/** Reads a response's body as text. The limits are on what comes out of decompression. */
import type { IncomingMessage } from 'node:http'
import { pipeline, Readable, type Transform } from 'node:stream'
import { constants, createBrotliDecompress, createGunzip, createInflate, createInflateRaw } from 'node:zlib'

/** What a scene's unfinished responses hold, all together. */
export interface Received {
  bytes: number
}

const MAX_RECEIVED_BYTES = 64 * 1024 * 1024
const MAX_CODINGS = 5

/** As browsers do, these take a stream whose last bytes are missing. */
const LENIENT = { finishFlush: constants.Z_SYNC_FLUSH }
const gunzip = (): Transform => createGunzip(LENIENT)
const DECOMPRESSORS = new Map<string, (firstByte: number) => Transform>([
  ['gzip', gunzip],
  ['x-gzip', gunzip],
  // Some servers leave out zlib's header, whose first byte ends in 8.
  ['deflate', (firstByte) => ((firstByte & 0x0f) === 8 ? createInflate(LENIENT) : createInflateRaw(LENIENT))],
  ['br', () => createBrotliDecompress({ finishFlush: constants.BROTLI_OPERATION_FLUSH })]
])

async function* decompressed(source: AsyncIterable<Buffer>, coding: string): AsyncIterable<Buffer> {
  const chunks = source[Symbol.asyncIterator]()
  const first = await chunks.next()
  if (first.done) return
  async function* whole(): AsyncIterable<Buffer> {
    yield first.value
    yield* { [Symbol.asyncIterator]: () => chunks }
  }
  yield* pipeline(Readable.from(whole()), DECOMPRESSORS.get(coding)!(first.value[0]), () => {})
}

export async function readBody(response: IncomingMessage, maxBytes: number, received: Received): Promise<string> {
  const codings = response.headers['content-encoding']?.toLowerCase().split(/\s*,\s*/) ?? []
  const chunks: Buffer[] = []
  let size = 0
  try {
    if (codings.length > MAX_CODINGS) throw new Error(`the response is compressed more than ${MAX_CODINGS} times over`)
    const isKnown = codings.every((coding) => DECOMPRESSORS.has(coding))
    for await (const chunk of isKnown ? codings.reduceRight<AsyncIterable<Buffer>>(decompressed, response) : response) {
      size += chunk.length
      received.bytes += chunk.length
      if (size > maxBytes) throw new Error(`the response is over the limit of ${maxBytes} bytes`)
      if (received.bytes > Math.max(MAX_RECEIVED_BYTES, maxBytes))
        throw new Error(
          `the responses under way are over the limit of ${MAX_RECEIVED_BYTES} bytes. Ask for fewer at once`
        )
      chunks.push(chunk)
    }
    return new TextDecoder().decode(Buffer.concat(chunks))
  } finally {
    received.bytes -= size
    response.destroy()
  }
}
