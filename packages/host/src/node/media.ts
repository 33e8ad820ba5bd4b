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
