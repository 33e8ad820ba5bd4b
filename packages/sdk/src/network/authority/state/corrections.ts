/** What the server tells a single player after a tick's changes, where that player's copy has come to differ. */
import { PacketKind } from '@diorama/crdt'
import { keyOf, type NetworkIdentity, PacketWriter } from '../../packets.js'
import { type Post } from '../protocol.js'
import type { Shared, SharedState } from './shared-state.js'

const BYTES_PER_PLAYER_AND_TICK = 64 * 1024
const PACKET_OVERHEAD_BYTES = 32
const MAX_OWED = 20_000

export class Corrections {
  /** The corrections that are still to be sent, by player and then by entity. */
  private readonly owed = new Map<
    string,
    Map<string, { identity: NetworkIdentity; ids: Set<number>; isWhole: boolean }>
  >()
  /** How many entities and components `owed` names for each player. */
  private readonly counts = new Map<string, number>()
  private readonly writer = new PacketWriter([PacketKind.Correction])

  constructor(
    private readonly state: SharedState,
    private readonly post: Post
  ) {}

  /**
   * At the end of the tick the player will get what the server then has of these components, and with `isWhole` of all
   * others; or hear that it has no such entity.
   */
  add(player: string, identity: NetworkIdentity, ids: number[], isWhole = false): void {
    const owed = this.owed.get(player) ?? new Map()
    const entry = owed.get(keyOf(identity)) ?? { identity, ids: new Set(), isWhole }
    entry.isWhole ||= isWhole
    const before = owed.has(keyOf(identity)) ? 1 + entry.ids.size : 0
    for (const id of ids) entry.ids.add(id)
    this.count(player, 1 + entry.ids.size - before)
    this.owed.set(player, owed.set(keyOf(identity), entry))
  }

  /** What a player is owed beyond their share of a tick waits for the next, since 16 bytes can ask for a whole entity. */
  send(): void {
    if (this.owed.size === 0) return
    const { state, writer } = this
    for (const [player, owed] of this.owed) {
      let bytes = 0
      for (const [key, { identity, ids, isWhole }] of owed) {
        if (bytes > BYTES_PER_PLAYER_AND_TICK) break
        owed.delete(key)
        this.count(player, -1 - ids.size)
        const shared = state.find(identity)
        if (!shared) writer.writeEntityDelete(identity)
        else if (state.audiences?.has(shared, player) === false) state.writeWithheld(writer, shared)
        else this.write(shared, isWhole ? [...state.describing, ...state.listOf(shared), ...ids] : ids)
        for (const packet of writer.take()) {
          this.post(packet, [player])
          bytes += packet.length + PACKET_OVERHEAD_BYTES
        }
      }
      if (owed.size === 0) this.owed.delete(player)
    }
  }

  /** Whether a player has more corrections waiting than an honest one could. The server then ignores their changes. */
  isFarBehind(player: string): boolean {
    return (this.counts.get(player) ?? 0) > MAX_OWED
  }

  private count(player: string, change: number): void {
    const count = (this.counts.get(player) ?? 0) + change
    if (count > 0) this.counts.set(player, count)
    else this.counts.delete(player)
  }

  /** Writes a correction for each of these components, in a packet of its own. */
  private write(shared: Shared, ids: Iterable<number>): void {
    for (const id of new Set(ids)) {
      this.state.writeSettled(this.writer, shared, id)
      this.writer.cut()
    }
  }
}
