/**
 * The two `~system` functions that a scene calls in every tick. A usual request crosses as bare bytes, which is several
 * times as fast. Any other goes to the host as it is, and gets the host's own answer or error.
 */
import { joinList, splitList } from './byte-lists.js'
import { type HostFunctions, MOST_JOINED_PACKETS } from './host-functions.js'

type Call = (request: never) => unknown
type PacketGroup = { data?: Uint8Array[]; address?: string[] }

/** The packets of a request in which each is for everyone. */
function broadcastOf({
  data = [],
  peerData = []
}: PacketGroup & { peerData?: PacketGroup[] }): Uint8Array[] | undefined {
  if (!Array.isArray(data) || !Array.isArray(peerData)) return
  let packets = data
  for (let i = 0; i < peerData.length; i++) {
    const group = peerData[i]
    if (group?.address?.length !== 0 || !Array.isArray(group.data)) return
    packets = packets.concat(group.data)
  }
  for (let i = 0; i < packets.length; i++) if (!(packets[i] instanceof Uint8Array)) return
  return packets.length <= MOST_JOINED_PACKETS ? packets : undefined
}

const toAnswer = (joined: Uint8Array): object => ({ data: splitList(joined) })

/** The function that a scene is given in place of the host's `call`. */
export function asTickCall(name: string, call: Call, { exchangeBatch, exchangePackets }: HostFunctions): Call {
  if (name === 'crdtSendToRenderer')
    return (request: { data?: unknown }) => {
      if (!(request?.data instanceof Uint8Array)) return call(request as never)
      const answer = exchangeBatch(request.data)
      return answer instanceof Uint8Array ? toAnswer(answer) : answer.then(toAnswer)
    }
  if (name === 'sendBinary')
    return (request: PacketGroup) => {
      const packets = request && broadcastOf(request)
      return packets ? toAnswer(exchangePackets(joinList(packets))) : call(request as never)
    }
  return call
}
