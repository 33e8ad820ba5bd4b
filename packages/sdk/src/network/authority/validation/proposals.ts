import { CrdtMessageType, MessageReader } from '@diorama/crdt'
import { keyOf, type NetworkIdentity } from '../../packets.js'

/** A player's message about one component. A delete has no data. */
export interface Write {
  id: number
  clock: number
  data: Uint8Array | undefined
}

/** What one packet asks of one entity: some writes, then perhaps its removal. */
export interface Proposal extends NetworkIdentity {
  writes: Write[]
  removes: boolean
}

/** Gathers a player's messages by entity, since a new one is judged whole. `isSound` is false if any was no such message. */
export function readProposals(packet: Uint8Array): { proposals: Proposal[]; isSound: boolean } {
  const reader = new MessageReader(packet.subarray(1))
  const proposals: Proposal[] = []
  const unfinished = new Map<string, Proposal>()
  let bytesRead = 0
  while (reader.next()) {
    const { type, networkId, entityId } = reader
    if (type < CrdtMessageType.PUT_COMPONENT_NETWORK || type > CrdtMessageType.DELETE_ENTITY_NETWORK) continue
    bytesRead += reader.end - reader.start
    const key = keyOf(reader)
    let proposal = unfinished.get(key)
    if (!proposal) {
      unfinished.set(key, (proposal = { networkId, entityId, writes: [], removes: false }))
      proposals.push(proposal)
    }
    if (type === CrdtMessageType.DELETE_ENTITY_NETWORK) {
      proposal.removes = unfinished.delete(key)
    } else {
      const isPut = type === CrdtMessageType.PUT_COMPONENT_NETWORK
      const data = isPut ? reader.bytes.subarray(reader.dataStart, reader.dataEnd) : undefined
      proposal.writes.push({ id: reader.componentId, clock: reader.timestamp, data })
    }
  }
  return { proposals, isSound: bytesRead === reader.bytes.length }
}
