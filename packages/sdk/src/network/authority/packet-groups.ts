/** Packets for the same addresses, as `sendBinary` takes them. An empty list of addresses means everyone. */
export type PacketGroup = { data: Uint8Array[]; address: string[] }

/** The hosted service drops what one call has beyond 512 packets or 256 groups. This stays within both. */
const MAX_PACKETS_PER_CALL = 256

export function addTo(groups: PacketGroup[], packet: Uint8Array, address: string[]): void {
  const last = groups[groups.length - 1]
  if (last && (last.address === address || last.address.join() === address.join())) last.data.push(packet)
  else groups.push({ data: [packet], address })
}

/** Removes as much from the front of the queue as the hosted service takes in one call. */
export function takeTickShare(queue: PacketGroup[]): PacketGroup[] {
  const share: PacketGroup[] = []
  let finished = 0
  for (let spare = MAX_PACKETS_PER_CALL; spare > 0 && finished < queue.length;) {
    const { data, address } = queue[finished]
    const taken = data.splice(0, spare)
    share.push({ data: taken, address })
    spare -= taken.length
    if (data.length === 0) finished++
  }
  queue.splice(0, finished)
  return share
}
