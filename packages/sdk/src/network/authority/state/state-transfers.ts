/**
 * Sends the whole state to the players who ask for it, a part in each tick.
 *
 * A transfer walks the entities that existed when it began, and writes each as it is when its turn comes. Every change
 * made meanwhile is added to it as a further part. A player applies the parts in order, and so ends with the latest.
 */
import { PacketKind } from '@diorama/crdt'
import { type NetworkIdentity, PacketWriter } from '../../packets.js'
import { type Post } from '../protocol.js'
import type { Shared, SharedState } from './shared-state.js'
import type { Tombstones } from './tombstones.js'

/** Tells for each player whether their connection can take more of the state, or `null` if another connection asked. */
export type CanSend = (players: string[]) => (boolean | null)[]

/** How far a transfer has come. Players who began together share this while they keep pace. */
interface Progress {
  readonly removed: NetworkIdentity[]
  readonly entities: Shared[]
  /** Counts through `removed`, and then through `entities`. */
  readonly next: number
}

/** A player who asks again sooner waits, since the state is far larger than the request. */
const STATE_INTERVAL_MS = 1000
/** The budget of all transfers together, so that those who play already do not wait for those who join. */
const BYTES_PER_TICK = 256 * 1024
const LEAST_BYTES_PER_TURN = 32 * 1024
/** What the work for one entity counts as, besides its bytes: once to copy it, and once more if it must be encoded. */
const ENTITY_COST = 64
const ENCODING_COST = 512
/** What it counts as to judge one entity for one player, under `setInterest`. */
const JUDGING_COST = 8

export class StateTransfers {
  private readonly owed = new Set<string>()
  private readonly lastBegun = new Map<string, number>()
  /** Each player's transfer. Whoever has waited longest for a part comes first. */
  private readonly running = new Map<string, Progress>()
  private readonly parts = new PacketWriter([PacketKind.State])
  /** The players who can take another part in this tick. */
  private ready = new Set<string>()

  /** A host that gives no `canSend` gets each state in one tick. */
  constructor(
    private readonly state: SharedState,
    private readonly tombstones: Tombstones,
    private readonly post: Post,
    private readonly canSend?: CanSend
  ) {}

  /** The players whose transfer has begun. */
  get joiners(): string[] {
    return [...this.running.keys()]
  }

  private get hasNone(): boolean {
    return this.owed.size === 0 && this.running.size === 0
  }

  owe(player: string): void {
    this.running.delete(player)
    this.owed.add(player)
  }

  /** Opens each tick's work, with the packets of changes that all players were sent in it. */
  relay(changes: Uint8Array[]): void {
    if (this.hasNone) return
    const { running } = this
    this.ready = this.readyPlayers()
    for (const packet of running.size > 0 ? changes : []) {
      const part = packet.slice()
      part[0] = PacketKind.State
      this.post(part, this.joiners)
    }
  }

  /** Sends the tick's parts. It follows `relay`. */
  advance(): void {
    if (this.hasNone) return
    const { running, ready } = this
    this.begin()

    const groups = new Map<Progress, string[]>()
    for (const [player, progress] of running)
      if (ready.has(player)) groups.set(progress, [...(groups.get(progress) ?? []), player])
    const share = this.canSend ? Math.max(BYTES_PER_TICK / groups.size, LEAST_BYTES_PER_TURN) : Infinity
    let left = this.canSend ? BYTES_PER_TICK : Infinity
    for (const [progress, players] of groups) if (left > 0) left -= this.sendParts(progress, players, share)
  }

  /** Returns the players who can take another part, and forgets those who have left. */
  private readyPlayers(): Set<string> {
    const players = [...this.running.keys(), ...this.owed]
    const answers = this.canSend?.(players)
    players.forEach((player, i) => answers?.[i] === null && (this.running.delete(player) || this.owed.delete(player)))
    return new Set(players.filter((_, i) => !answers || answers[i]))
  }

  private begin(): void {
    const { owed, lastBegun, state } = this
    const now = Date.now()
    for (const [player, at] of lastBegun) if (now - at >= STATE_INTERVAL_MS) lastBegun.delete(player)
    const players = [...owed].filter((player) => !lastBegun.has(player))
    if (players.length === 0) return
    const entities = state.audiences?.startAnew(players) ?? Array.from(state.byEntity.values())
    const start = { removed: this.tombstones.all(), entities, next: 0 }
    for (const player of players) {
      owed.delete(player)
      lastBegun.set(player, now)
      this.running.set(player, start)
    }
  }

  /** Sends the next parts of a transfer. Returns what they have cost, in bytes. */
  private sendParts(progress: Progress, players: string[], mostBytes: number): number {
    const { state, parts } = this
    const { removed, entities } = progress
    const end = removed.length + entities.length
    const admit = state.audiences?.admitterFor(players)
    let { next } = progress
    let cost = 0
    for (; next < end && cost < mostBytes; next++) {
      cost += ENTITY_COST
      if (next < removed.length) {
        // The removed entity's id may have been given to a new entity since the transfer began.
        if (!state.find(removed[next])) parts.writeEntityDelete(removed[next])
        continue
      }
      const shared = entities[next - removed.length]
      if (state.byEntity.get(shared.entity) !== shared) continue
      const { encoded } = shared
      cost += admit ? admit(shared) + JUDGING_COST * players.length : this.append(shared)
      if (shared.encoded !== encoded) cost += ENCODING_COST
    }

    for (const packet of parts.take()) this.post(packet, players)
    state.audiences?.sendAdmitted()
    if (next === end) this.post(Uint8Array.of(PacketKind.State), players)
    const further = { ...progress, next }
    for (const player of players) if (this.running.delete(player) && next < end) this.running.set(player, further)
    return cost
  }

  private append(shared: Shared): number {
    let bytes = 0
    for (const messages of this.state.encode(shared)) {
      this.parts.append(messages)
      bytes += messages.length
    }
    return bytes
  }
}
