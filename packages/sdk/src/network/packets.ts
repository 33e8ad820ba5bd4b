import { CrdtMessageType } from '@diorama/crdt'

/** What explorers carry in one packet, with all of its headers. */
export const MAX_PACKET_BYTES = 12 * 1024

export interface NetworkIdentity {
  networkId: number
  entityId: number
}

export const keyOf = ({ networkId, entityId }: NetworkIdentity): string => `${networkId}:${entityId}`

/** The host's `sendBinary`. An empty list of addresses means everyone. */
export type SendBinary = (request: {
  data: Uint8Array[]
  peerData: { data: Uint8Array[]; address: string[] }[]
}) => Promise<{ data: Uint8Array[] }>

/** Packets for the same addresses, as `sendBinary` takes them. */
export type PacketGroup = { data: Uint8Array[]; address: string[] }

/** The desktop explorer overwrites the buffers that `sendBinary` gave at its next call, so what is kept must be a copy. */
export const copiesOf = (packets: Uint8Array[]): Uint8Array[] => packets.map((packet) => new Uint8Array(packet))

export const tooLarge = (payload: Uint8Array): Error =>
  new Error(
    `The value was not sent to other players: it takes ${payload.length} bytes, and a packet holds ${MAX_PACKET_BYTES} with its headers. Split it over several entities.`
  )

enum Size {
  Put = 28,
  Delete = 24,
  EntityDelete = 16
}

/** Lays network messages into packets that each open with `header`, cutting only between messages. */
export class PacketWriter {
  private readonly bytes: Uint8Array
  private readonly view: DataView
  /** A view that starts after the header, where the first message does. */
  private readonly words: Uint32Array
  private readonly headerSize: number
  private packets: Uint8Array[] = []
  private at: number

  constructor(header: ArrayLike<number>) {
    const padding = -header.length & 3
    const buffer = new ArrayBuffer(MAX_PACKET_BYTES + 4)
    this.bytes = new Uint8Array(buffer, padding, MAX_PACKET_BYTES)
    this.view = new DataView(buffer, padding)
    this.words = new Uint32Array(buffer, padding + header.length)
    this.bytes.set(header)
    this.at = this.headerSize = header.length
  }

  /** With no payload it writes a delete. False if the message fits in no packet. */
  write(of: NetworkIdentity, componentId: number, timestamp: number, payload: Uint8Array | undefined): boolean {
    const length = payload ? Size.Put + payload.length : Size.Delete
    if (this.at + length > MAX_PACKET_BYTES) {
      if (this.headerSize + length > MAX_PACKET_BYTES) return false
      this.cut()
    }
    const { view, words, at } = this
    const offset = at - this.headerSize
    this.at = at + length
    // A typed array is twice as fast as a DataView, but needs an aligned offset.
    if (payload && !(offset & 3)) {
      const word = offset >> 2
      words[word] = length
      words[word + 1] = CrdtMessageType.PUT_COMPONENT_NETWORK
      words[word + 2] = of.entityId
      words[word + 3] = componentId
      words[word + 4] = timestamp
      words[word + 5] = of.networkId
      words[word + 6] = length - Size.Put
      this.bytes.set(payload, at + Size.Put)
      return true
    }
    view.setUint32(at, length, true)
    view.setUint32(
      at + 4,
      payload ? CrdtMessageType.PUT_COMPONENT_NETWORK : CrdtMessageType.DELETE_COMPONENT_NETWORK,
      true
    )
    view.setUint32(at + 8, of.entityId, true)
    view.setUint32(at + 12, componentId, true)
    view.setUint32(at + 16, timestamp, true)
    view.setUint32(at + 20, of.networkId, true)
    if (payload) {
      view.setUint32(at + 24, length - Size.Put, true)
      this.bytes.set(payload, at + Size.Put)
    }
    return true
  }

  writeEntityDelete({ entityId, networkId }: NetworkIdentity): void {
    if (this.at + Size.EntityDelete > MAX_PACKET_BYTES) this.cut()
    for (const word of [Size.EntityDelete, CrdtMessageType.DELETE_ENTITY_NETWORK, entityId, networkId]) {
      this.view.setUint32(this.at, word, true)
      this.at += 4
    }
  }

  /** Adds whole messages, which fit in one packet. */
  append(messages: Uint8Array): void {
    if (this.at + messages.length > MAX_PACKET_BYTES) this.cut()
    this.bytes.set(messages, this.at)
    this.at += messages.length
  }

  /** Starts a new packet unless the next messages, which have these payloads, fit in this one. Returns their size. */
  keepTogether(payloads: (Uint8Array | undefined)[]): number {
    const size = payloads.reduce((sum, payload) => sum + (payload ? Size.Put + payload.length : Size.Delete), 0)
    if (this.at + size > MAX_PACKET_BYTES) this.cut()
    return size
  }

  /** Has `write` lay messages with these payloads into one packet. Returns a copy of them, unless no packet holds them all. */
  together(payloads: (Uint8Array | undefined)[], write: () => void): Uint8Array | undefined {
    const size = this.keepTogether(payloads)
    const { at } = this
    write()
    return at + size <= MAX_PACKET_BYTES ? this.bytes.slice(at, at + size) : undefined
  }

  take(): Uint8Array[] {
    this.cut()
    const { packets } = this
    this.packets = []
    return packets
  }

  /** Ends the present packet, if it has anything in it. */
  cut(): void {
    if (this.at === this.headerSize) return
    this.packets.push(this.bytes.slice(0, this.at))
    this.at = this.headerSize
  }
}
