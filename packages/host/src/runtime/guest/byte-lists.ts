/** A list of byte arrays as one, each after its length as a u32. Both sides of the sandbox use these. */

const LENGTH_BYTES = 4
const NO_BYTES = new Uint8Array(0)

export function joinList(parts: Uint8Array[]): Uint8Array {
  if (parts.length === 0) return NO_BYTES
  let size = 0
  for (let i = 0; i < parts.length; i++) size += LENGTH_BYTES + parts[i].length
  const joined = new Uint8Array(size)
  for (let i = 0, at = 0; i < parts.length; i++) {
    const { length } = parts[i]
    // Making a DataView costs more than these four writes, in either engine.
    joined[at++] = length
    joined[at++] = length >> 8
    joined[at++] = length >> 16
    joined[at++] = length >> 24
    joined.set(parts[i], at)
    at += length
  }
  return joined
}

/** Each part is a copy, with a buffer of its own. */
export function splitList(joined: Uint8Array, mostParts = Infinity): Uint8Array[] {
  const parts: Uint8Array[] = []
  for (let at = 0, size = joined.length; at < size;) {
    const length = (joined[at] | (joined[at + 1] << 8) | (joined[at + 2] << 16) | (joined[at + 3] << 24)) >>> 0
    if (parts.push(joined.slice((at += LENGTH_BYTES), (at += length))) > mostParts)
      throw new Error(`One call may hold ${mostParts} packets.`)
  }
  return parts
}
