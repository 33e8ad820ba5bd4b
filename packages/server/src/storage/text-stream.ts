import { StorageError } from './store.js'

export type Bytes = AsyncIterable<Uint8Array> | Iterable<Uint8Array>

const ENCODINGS_BY_MARK: Partial<Record<number, string>> = { 0xff: 'utf-16le', 0xfe: 'utf-16be' }

/** Decodes a stream of UTF-8, or of UTF-16 with a mark, which is what Windows PowerShell makes of a command's output. */
export async function* textOf(bytes: Bytes): AsyncGenerator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined
  function decode(chunk?: Uint8Array): string {
    try {
      return decoder?.decode(chunk, { stream: chunk !== undefined }) ?? ''
    } catch {
      throw new StorageError(400, 'The file is cut off, compressed or damaged: it is not text in UTF-8 or UTF-16.')
    }
  }
  for await (const chunk of bytes) {
    if (chunk.length > 0) decoder ??= new TextDecoder(ENCODINGS_BY_MARK[chunk[0]], { fatal: true })
    yield decode(chunk)
  }
  yield decode()
}
