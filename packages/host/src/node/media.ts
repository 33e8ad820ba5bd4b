import type { Sound } from '@diorama/world/internal'

/** The length in an MP4's movie header. music-metadata reads only that of a sound track, which a video may lack. */
function movieSecondsOf(bytes: Uint8Array): number | undefined {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)
  for (let at = 0; at + 40 <= file.length;) {
    const [size, type] = [file.readUInt32BE(at), file.toString('latin1', at + 4, at + 8)]
    if (type === 'mvhd') {
      const hasLongTimes = file[at + 8] === 1
      const ticks = hasLongTimes ? Number(file.readBigUInt64BE(at + 32)) : file.readUInt32BE(at + 24)
      return ticks / file.readUInt32BE(at + (hasLongTimes ? 28 : 20)) || undefined
    }
    // The header is inside this box. A size of 1 means that a longer one follows.
    at += type === 'moov' ? 8 : Math.max(8, size === 1 ? Number(file.readBigUInt64BE(at + 8)) : size || Infinity)
  }
}

/**
 * How many seconds a sound or a video lasts. Its format is told from its content, as explorers tell it. One that does not
 * say, as a browser's recording does not, counts as a stream.
 */
export async function measureMedia(bytes: Uint8Array): Promise<number> {
  const { parseBuffer } = await import('music-metadata')
  const { format } = await parseBuffer(bytes, undefined, { duration: true, skipCovers: true })
  return format.duration || (movieSecondsOf(bytes) ?? Infinity)
}

/** By the container that music-metadata names. */
const DECODERS: Record<string, (bytes: Uint8Array) => Promise<Sound>> = {
  async MPEG(bytes) {
    const decoder = new (await import('mpg123-decoder')).MPEGDecoder()
    return decoder.ready.then(() => decoder.decode(bytes)).finally(() => decoder.free())
  },
  async Ogg(bytes) {
    const decoder = new (await import('@wasm-audio-decoders/ogg-vorbis')).OggVorbisDecoder()
    return decoder.ready.then(() => decoder.decodeFile(bytes)).finally(() => decoder.free())
  },
  WAVE: async (bytes) => (await import('@audio/decode-wav')).default(bytes)
}

export async function decodeSound(bytes: Uint8Array): Promise<Sound> {
  const { parseBuffer } = await import('music-metadata')
  const { container = 'unknown' } = (await parseBuffer(bytes, undefined, { skipCovers: true })).format
  if (!Object.hasOwn(DECODERS, container)) throw new Error(`its format is ${container}`)
  const sound = await DECODERS[container](bytes)
  if (!sound.channelData[0]?.length) throw new Error('no sound could be decoded from it')
  return sound
}
