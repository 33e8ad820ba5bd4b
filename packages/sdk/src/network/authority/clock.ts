import { PacketKind } from '@diorama/crdt'

const PACKET_BYTES = 17
/** The quickest of this many last exchanges is believed, since its two delays differ least. */
const SAMPLES = 8
const EARLY_INTERVAL_MS = 250
const INTERVAL_MS = 5000

const viewOf = (packet: Uint8Array): DataView => new DataView(packet.buffer, packet.byteOffset, packet.length)

/** The server's reply to a player's packet; nothing if that is malformed. */
export function stamped(packet: Uint8Array): Uint8Array | undefined {
  if (packet.length !== PACKET_BYTES) return
  const reply = packet.slice()
  viewOf(reply).setFloat64(9, Date.now(), true)
  return reply
}

/** A player's estimate of the server's `Date.now()`. */
export class ServerClock {
  private samples: { offsetMs: number; tripMs: number }[] = []
  private offsetMs = 0
  private nextAt = 0
  private latest = 0

  /** While one connection lasts, it never runs backwards. */
  now(): number {
    return (this.latest = Math.max(this.latest, Math.round(Date.now() + this.offsetMs)))
  }

  reset(): void {
    this.samples = []
    this.nextAt = 0
  }

  /** A packet for the server, if one is due. */
  ask(): Uint8Array | undefined {
    const now = Date.now()
    if (now < this.nextAt) return
    this.nextAt = now + (this.samples.length < SAMPLES ? EARLY_INTERVAL_MS : INTERVAL_MS)
    const packet = new Uint8Array(PACKET_BYTES)
    packet[0] = PacketKind.Clock
    viewOf(packet).setFloat64(1, now, true)
    return packet
  }

  receive(packet: Uint8Array): void {
    if (packet.length !== PACKET_BYTES) return
    const tripMs = Date.now() - viewOf(packet).getFloat64(1, true)
    const offsetMs = viewOf(packet).getFloat64(9, true) + tripMs / 2 - Date.now()
    if (this.samples.length === 0) this.latest = 0
    this.samples = [...this.samples.slice(1 - SAMPLES), { offsetMs, tripMs }]
    this.offsetMs = this.samples.reduce((best, each) => (each.tripMs <= best.tripMs ? each : best)).offsetMs
  }
}
