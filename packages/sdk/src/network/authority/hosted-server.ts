/** What a server says only on the hosted service, whose room outlives the server and which cannot move a player. */
import { PacketKind } from '@diorama/crdt'
import type { PacketGroup } from '../packets.js'
import type { Post } from './protocol.js'

const ANNOUNCE_INTERVAL_MS = 1000

export function doublesPacket(kind: PacketKind, numbers: number[]): Uint8Array {
  const packet = new Uint8Array(1 + 8 * numbers.length)
  const view = new DataView(packet.buffer)
  packet[0] = kind
  numbers.forEach((number, i) => view.setFloat64(1 + 8 * i, number, true))
  return packet
}

export function doublesIn(packet: Uint8Array): number[] {
  const view = new DataView(packet.buffer, packet.byteOffset, packet.length)
  return Array.from({ length: (packet.length - 1) >> 3 }, (_, i) => view.getFloat64(1 + 8 * i, true))
}

/** Tells players which run of the server this is, so that they notice a restart. A player may miss any one broadcast. */
export class RunAnnouncer {
  private packet: Uint8Array | undefined
  private dueAt = 0

  constructor(private readonly post: Post) {}

  tellAllIfDue(): void {
    if (Date.now() < this.dueAt) return
    this.dueAt = Date.now() + ANNOUNCE_INTERVAL_MS
    this.tell()
  }

  tell(player?: string): void {
    this.post(this.announcement(), player === undefined ? undefined : [player])
  }

  /**
   * Puts the announcement before whatever may reach a player of an earlier run, who would read it by that run's schemas.
   * It then travels in the same pack. One broadcast of it is enough for a tick.
   */
  precede(groups: PacketGroup[], hasJoined: (player: string) => boolean): void {
    for (const { address, data } of groups) {
      const isForJoined = address.length > 0 && address.every((each) => hasJoined(each.toLowerCase()))
      if (isForJoined) continue
      if (data[0] !== this.packet) data.unshift(this.announcement())
      if (address.length === 0) return
    }
  }

  private announcement(): Uint8Array {
    return (this.packet ??= doublesPacket(PacketKind.Run, [Date.now() + Math.random()]))
  }
}
