/** Packets for the same addresses, as `sendBinary` takes them. An empty list of addresses means everyone. */
export type Parcel = { data: Uint8Array[]; address: string[] }

/** The hosted service drops what one call has beyond 512 packets or 256 parcels. This stays within both. */
const MAX_PACKETS_PER_CALL = 256

export function addTo(parcels: Parcel[], packet: Uint8Array, address: string[]): void {
  const last = parcels[parcels.length - 1]
  if (last && (last.address === address || last.address.join() === address.join())) last.data.push(packet)
  else parcels.push({ data: [packet], address })
}

/** Removes as much from the front of the queue as the hosted service takes in one call. */
export function takeTickShare(queue: Parcel[]): Parcel[] {
  const share: Parcel[] = []
  let finished = 0
  for (let room = MAX_PACKETS_PER_CALL; room > 0 && finished < queue.length;) {
    const { data, address } = queue[finished]
    const taken = data.splice(0, room)
    share.push({ data: taken, address })
    room -= taken.length
    if (data.length === 0) finished++
  }
  queue.splice(0, finished)
  return share
}
