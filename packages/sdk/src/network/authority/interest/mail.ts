/**
 * Turns messages for audiences into packets.
 *
 * What an audience shares is laid into packets once, and posted to all of its addresses. Where that is only a few bytes, it
 * is copied to each player, who would otherwise get a tiny packet for each audience that they are in.
 *
 * No packet is posted as a broadcast, since that would also reach a player whom the scene has not yet heard of.
 */
import { PacketKind } from '@diorama/crdt'
import { PacketWriter } from '../../packets.js'
import type { Post } from '../protocol.js'
import type { Audience, AudienceTable, Viewer } from './audiences.js'

interface Bundle {
  readonly audience: Audience
  /** Each piece is whole messages, and fits in a packet. */
  pieces: Uint8Array[]
  bytes: number
}

/** The most that the copies of one bundle may take together. */
const MOST_COPIED_BYTES = 16 * 1024

export class Mail {
  private bundles: Bundle[] = []
  /** The bundles before this index take no more pieces. It is -1 while their order does not matter. */
  private firstOpen = -1
  /** By viewer's index: the packets for that viewer alone, which wait so that they leave together. */
  private readonly waiting: (Uint8Array[] | undefined)[] = []
  private readonly writer = new PacketWriter([PacketKind.Changes])

  constructor(
    private readonly table: AudienceTable,
    private readonly post: Post
  ) {}

  add(audience: Audience, piece: Uint8Array): void {
    const { bundles, table } = this
    if (audience.epoch !== table.epoch) audience = table.current(audience)
    if (audience === table.nobody) return
    const index = audience.bundleIndex
    const bundle = index >= 0 && index >= this.firstOpen ? bundles[index] : undefined
    if (bundle?.audience === audience) {
      bundle.pieces.push(piece)
      bundle.bytes += piece.length
    } else audience.bundleIndex = bundles.push({ audience, pieces: [piece], bytes: piece.length }) - 1
  }

  /** Makes each player get all that was added so far before anything that is added later. */
  keepOrder(): void {
    this.firstOpen = this.bundles.length - 1
  }

  /** Makes packets of one kind from all that was added. A player who is joining gets them as parts of the state. */
  pack(kind: PacketKind): void {
    const { bundles, table } = this
    if (bundles.length === 0) return
    const isOrdered = this.firstOpen >= 0
    this.bundles = []
    this.firstOpen = -1
    const copies = table.everyone.viewers.map((): Uint8Array[] => [])
    for (let i = 0; i < bundles.length; i++) {
      const { audience, pieces, bytes } = bundles[i]
      const { viewers } = audience
      const count = viewers.length
      if (audience === table.everyone || (count - 1) * bytes > MOST_COPIED_BYTES) {
        if (isOrdered) this.packCopies(viewers, copies, kind)
        this.postShared(audience, this.packetsOf(pieces, kind))
        continue
      }
      // Joining the pieces first pays once there are more than a few copies to make.
      const joined = pieces.length > 1 && count > 3 ? this.join(pieces) : pieces
      for (let piece = 0; piece < joined.length; piece++)
        for (let each = 0; each < count; each++) copies[viewers[each].index].push(joined[piece])
    }
    this.packCopies(table.everyone.viewers, copies, kind)
  }

  /** Posts the packets that wait for these viewers. All must be posted before a viewer comes or goes. */
  postWaiting(viewers: readonly Viewer[]): void {
    const { waiting } = this
    if (waiting.length === 0) return
    for (let i = 0; i < viewers.length; i++) {
      const { index, address } = viewers[i]
      const packets = waiting[index]
      if (!packets) continue
      waiting[index] = undefined
      const to = [address]
      for (let packet = 0; packet < packets.length; packet++) this.post(packets[packet], to)
    }
    if (viewers === this.table.everyone.viewers) waiting.length = 0
  }

  private postShared({ viewers, addresses }: Audience, packets: Uint8Array[]): void {
    this.postWaiting(viewers)
    const joining = viewers.filter(({ isJoining }) => isJoining).map(({ address }) => address)
    const playing = joining.length === 0 ? addresses : addresses.filter((_, i) => !viewers[i].isJoining)
    if (playing.length > 0) for (const packet of packets) this.post(packet, playing)
    if (joining.length === 0) return
    for (const packet of packets) {
      const part = playing.length > 0 ? packet.slice() : packet
      part[0] = PacketKind.State
      this.post(part, joining)
    }
  }

  private packCopies(viewers: readonly Viewer[], copies: Uint8Array[][], kind: PacketKind): void {
    const { waiting } = this
    for (let i = 0; i < viewers.length; i++) {
      const { index, isJoining } = viewers[i]
      if (copies[index].length === 0) continue
      const packets = this.packetsOf(copies[index], isJoining ? PacketKind.State : kind)
      waiting[index] = waiting[index]?.concat(packets) ?? packets
      copies[index].length = 0
    }
  }

  private join(pieces: Uint8Array[]): Uint8Array[] {
    return this.packetsOf(pieces, PacketKind.Changes).map((packet) => packet.subarray(1))
  }

  private packetsOf(pieces: Uint8Array[], kind: PacketKind): Uint8Array[] {
    const { writer } = this
    for (let i = 0; i < pieces.length; i++) writer.append(pieces[i])
    const packets = writer.take()
    for (let i = 0; i < packets.length; i++) packets[i][0] = kind
    return packets
  }
}
