/**
 * A hosted server sends a player's small packets together, since hosts limit how many are sent and not how large they are.
 * Players never do, and no server unpacks: a pack would take a cheater past the server's limit on packets.
 */
import { PacketKind } from '@diorama/crdt'
import { MAX_PACKET_BYTES } from '../packets.js'
import type { Packing } from '../send-queue.js'

const LENGTH_BYTES = 2
/** Bounds the work of measuring a pack again for each packet that joins it. */
const MAX_PACKETS = 128

const sizeOf = (packets: Uint8Array[]): number => packets.reduce((sum, { length }) => sum + LENGTH_BYTES + length, 1)

export const packing: Packing = {
  fits: (packets, another) =>
    packets.length < MAX_PACKETS && sizeOf(packets) + LENGTH_BYTES + another.length <= MAX_PACKET_BYTES,
  pack(packets) {
    const pack = new Uint8Array(sizeOf(packets))
    let at = 0
    pack[at++] = PacketKind.Pack
    for (const packet of packets) {
      pack[at++] = packet.length
      pack[at++] = packet.length >> 8
      pack.set(packet, at)
      at += packet.length
    }
    return pack
  }
}

export function unpack(pack: Uint8Array): Uint8Array[] {
  const packets: Uint8Array[] = []
  for (let at = 1; at + LENGTH_BYTES < pack.length;) {
    const start = at + LENGTH_BYTES
    at = start + pack[at] + (pack[at + 1] << 8)
    packets.push(pack.subarray(start, at))
  }
  return packets
}
