import { writeUtf8 } from '../codec/utf8.js'
import { CORE_COMPONENT_IDS } from '../generated/ids.js'

/** Ids below this are the protocol's; a renderer has no use for the others. */
export const MAX_STATIC_COMPONENT = 2048

const NAME_BYTES = 128
const CORE_PREFIX = 'core::'

/** The protocol's id for a `core::` name. For any other, a hash of its first 128 bytes (ADR-165). */
export function componentNumberFromName(name: string): number {
  const coreId: unknown = name.startsWith(CORE_PREFIX) && CORE_COMPONENT_IDS[name.slice(CORE_PREFIX.length)]
  if (typeof coreId === 'number') return coreId
  const padded = new Uint8Array(NAME_BYTES)
  writeUtf8(name, padded, 0)
  return (crc32(padded) + MAX_STATIC_COMPONENT) >>> 0
}

/** The remainder of each half byte. A table of whole bytes would take longer to build than it saves. */
const CRC_OF_NIBBLE = /* @__PURE__ */ Array.from({ length: 16 }, (_, crc) => {
  for (let bit = 0; bit < 4; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0xedb88320 : crc >>> 1
  return crc
})

/** `previous` is the checksum of the bytes before these. */
export function crc32(bytes: Uint8Array, previous = 0): number {
  let crc = ~previous
  for (let i = 0, count = bytes.length; i < count; i++) {
    crc ^= bytes[i]
    crc = CRC_OF_NIBBLE[crc & 15] ^ (crc >>> 4)
    crc = CRC_OF_NIBBLE[crc & 15] ^ (crc >>> 4)
  }
  return ~crc >>> 0
}
