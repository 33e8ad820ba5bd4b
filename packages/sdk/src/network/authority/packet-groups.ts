import type { PacketGroup } from '../packets.js'

export function addTo(groups: PacketGroup[], packet: Uint8Array, address: string[]): void {
  const last = groups[groups.length - 1]
  if (last && (last.address === address || last.address.join() === address.join())) last.data.push(packet)
  else groups.push({ data: [packet], address })
}
