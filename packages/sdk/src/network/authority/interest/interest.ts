/**
 * Sends each player only some of the shared entities. A server has one of these once its scene has called `setInterest`.
 *
 * An entity's audience is the players who have been sent all of it, and its changes go to them alone. The scene's rule is
 * asked again before each change is sent, so no new value reaches a player whom it excludes. Everything else is noticed by
 * a pass over all entities and players, of which each tick does a part.
 */
import { CrdtMessageType, MessageReader, PacketKind } from '@diorama/crdt'
import { type Entity, PlayerIdentityData, Transform } from '@diorama/ecs'
import { keyOf, PacketWriter } from '../../packets.js'
import { InterestRules, type Range } from './interest-rules.js'
import type { Post } from '../protocol.js'
import type { Audiences, Shared, SharedState } from '../state/shared-state.js'

interface Viewer {
  readonly address: string
  /** The player's position. It is NaN, and so in range of nothing, while the player has no Transform. */
  x: number
  y: number
  z: number
  /** Whether the whole state is on its way to them. That transfer then decides what they are shown. */
  isJoining: boolean
  /** The messages that this tick has for them. */
  changes: Uint8Array[]
  corrections: Uint8Array[]
  correctionBytes: number
}

/** A player keeps an entity up to this many times its distance, so that one on the edge does not come and go. */
const KEEPING_FACTOR = 1.1
const KEEPING_SQUARED = KEEPING_FACTOR * KEEPING_FACTOR
const LEAST_TICKS_PER_PASS = 6
/** The work of a pass is counted in pairs of an entity and a player. Finding an entity's place counts as several. */
const MOST_PAIRS_PER_TICK = 8000
const PAIRS_PER_ENTITY = 12
const SHOWN_BYTES_PER_TICK = 16 * 1024

export class Interest implements Audiences {
  readonly rules: InterestRules
  private readonly viewers = new Map<string, Viewer>()
  private readonly audiences = new Map<Shared, Set<Viewer>>()
  /** By identity, who is to hear of what this tick has removed. A fixed id may be removed more than once. */
  private readonly removals = new Map<string, (Set<Viewer> | 'all')[]>()
  private pass: Iterator<Shared, void> | undefined
  private readonly scratch = new PacketWriter([])
  private readonly changes = new PacketWriter([PacketKind.Changes])
  private readonly corrections = new PacketWriter([PacketKind.Correction])

  constructor(
    private readonly state: SharedState,
    private readonly post: Post
  ) {
    this.rules = new InterestRules(state)
    this.findViewers()
    for (const shared of state.byEntity.values())
      if (shared.clocks.size > 0) this.audiences.set(shared, new Set(this.viewers.values()))
  }

  has(shared: Shared, address: string): boolean {
    const viewer = this.viewers.get(address)
    return (viewer && this.audiences.get(shared)?.has(viewer)) || this.creatorOf(shared) === address
  }

  remove(shared: Shared): void {
    // A player's scene keeps an entity that it has made itself, whether or not it is in the audience.
    const mayBeKept = shared.networkId === 0 || !shared.isOwn
    const told = mayBeKept ? 'all' : (this.audiences.get(shared) ?? new Set<Viewer>())
    this.audiences.delete(shared)
    this.removals.set(keyOf(shared), [...(this.removals.get(keyOf(shared)) ?? []), told])
  }

  startAnew(address: string): void {
    const viewer = this.viewers.get(address)
    if (viewer) for (const audience of this.audiences.values()) audience.delete(viewer)
  }

  admits(shared: Shared, address: string, parts: PacketWriter): boolean {
    const viewer = this.viewers.get(address)
    const audience = this.audiences.get(shared)
    if (!viewer || !audience) return false
    const isWanted = this.wants(viewer, shared, this.rules.rangeOf(shared.entity), this.creatorOf(shared), false)
    if (isWanted) audience.add(viewer)
    else if (audience.delete(viewer)) this.state.writeWithheld(parts, shared)
    return isWanted
  }

  send(changes: Uint8Array[], isJoining: (address: string) => boolean): void {
    const gone = this.findViewers()
    const viewers = [...this.viewers.values()]
    for (const viewer of viewers) viewer.isJoining = isJoining(viewer.address)
    // On the hosted service a player who has left the scene may still be connected, and come back with what they had.
    for (const viewer of gone)
      for (const [shared, audience] of this.audiences)
        if (audience.delete(viewer) && this.creatorOf(shared) !== viewer.address)
          viewer.changes.push(this.withheld(shared))
    for (const packet of changes)
      for (const reader = new MessageReader(packet.subarray(1)); reader.next();) this.route(reader, viewers)
    this.removals.clear()
    // Removals for all go first, since a fixed id may be a new entity's by now.
    for (const packet of this.changes.take()) this.post(packet)
    this.continuePass(viewers.filter((viewer) => !viewer.isJoining))
    for (const viewer of [...viewers, ...gone]) this.postTo(viewer)
  }

  /** Returns those who have left. */
  private findViewers(): Viewer[] {
    const { engine } = this.state
    const gone = new Map(this.viewers)
    for (const [entity, identity] of engine.getEntitiesWith(PlayerIdentityData)) {
      const address = identity.address.toLowerCase()
      if (entity === engine.PlayerEntity) continue
      let viewer = this.viewers.get(address)
      if (!viewer) {
        viewer = { address, x: 0, y: 0, z: 0, isJoining: false, changes: [], corrections: [], correctionBytes: 0 }
        this.viewers.set(address, viewer)
      }
      gone.delete(address)
      const position = Transform.getOrNull(entity)?.position
      viewer.x = position?.x ?? NaN
      viewer.y = position?.y ?? NaN
      viewer.z = position?.z ?? NaN
    }
    for (const address of gone.keys()) this.viewers.delete(address)
    return [...gone.values()]
  }

  private route(reader: MessageReader, viewers: Viewer[]): void {
    const message = reader.bytes.subarray(reader.start, reader.end)
    const removed = this.removals.size > 0 ? this.removals.get(keyOf(reader)) : undefined
    if (reader.type === CrdtMessageType.DELETE_ENTITY_NETWORK) {
      const told = removed?.shift() ?? 'all'
      if (told === 'all') this.changes.append(message)
      // A player who is joining takes nothing but parts of the state.
      for (const viewer of told === 'all' ? viewers.filter(({ isJoining }) => isJoining) : told)
        viewer.changes.push(message)
      return
    }
    const shared = removed?.length ? undefined : this.state.find(reader)
    if (!shared) return
    const creator = this.creatorOf(shared)
    let audience = this.audiences.get(shared)
    if (!audience) {
      const range = this.rules.rangeOf(shared.entity)
      audience = new Set(viewers.filter((viewer) => this.wants(viewer, shared, range, creator, false)))
      this.audiences.set(shared, audience)
    }
    const { rules } = this
    const hasRule = rules.options.rule !== undefined
    for (const viewer of audience) {
      const isAllowed = !hasRule || viewer.address === creator || rules.allows(shared.entity, viewer.address)
      viewer.changes.push(isAllowed ? message : this.withheld(shared))
      if (!isAllowed) audience.delete(viewer)
    }
  }

  private continuePass(viewers: Viewer[]): void {
    if (viewers.length === 0) return
    const affordable = MOST_PAIRS_PER_TICK / (PAIRS_PER_ENTITY + viewers.length)
    for (let left = Math.min(affordable, this.audiences.size / LEAST_TICKS_PER_PASS); left > 0; left--) {
      const { value: shared } = (this.pass ??= this.entitiesByFamily()).next()
      if (!shared) return void (this.pass = undefined)
      this.review(shared, viewers)
    }
  }

  /** Children come right after their topmost parent, so that a player gets and loses them together. */
  private *entitiesByFamily(): Generator<Shared, void> {
    const { byEntity, core } = this.state
    const families = new Map<Entity, Entity[]>()
    const children = new Set<Entity>()
    for (const child of core.networkParents.keys()) {
      const top = this.rules.topOf(child)
      if (core.networkParents.has(top)) continue
      children.add(child)
      if (!families.get(top)?.push(child)) families.set(top, [child])
    }
    for (const shared of Array.from(byEntity.values())) {
      if (children.has(shared.entity)) continue
      yield shared
      for (const child of families.get(shared.entity) ?? []) if (byEntity.has(child)) yield byEntity.get(child)!
    }
  }

  private review(shared: Shared, viewers: Viewer[]): void {
    const audience = this.audiences.get(shared)
    if (!audience) return
    const range = this.rules.rangeOf(shared.entity)
    const creator = this.creatorOf(shared)
    let whole: Uint8Array[] | undefined
    for (const viewer of viewers) {
      const hasIt = audience.has(viewer)
      if (hasIt === this.wants(viewer, shared, range, creator, hasIt)) continue
      if (hasIt) {
        audience.delete(viewer)
        viewer.changes.push(this.withheld(shared))
      } else if (viewer.correctionBytes < SHOWN_BYTES_PER_TICK) {
        audience.add(viewer)
        whole ??= this.whole(shared)
        for (const messages of whole) {
          viewer.corrections.push(messages)
          viewer.correctionBytes += messages.length
        }
      }
    }
  }

  /** A player always has what they made: their scene holds on to it, and would offer it anew. */
  private wants(
    viewer: Viewer,
    shared: Shared,
    range: Range | undefined,
    creator: string | undefined,
    hasIt: boolean
  ): boolean {
    if (viewer.address === creator) return true
    if (range) {
      const x = range.x - viewer.x
      const y = range.y - viewer.y
      const z = range.z - viewer.z
      if (!(x * x + y * y + z * z <= (hasIt ? range.squared * KEEPING_SQUARED : range.squared))) return false
    }
    return this.rules.allows(shared.entity, viewer.address)
  }

  private creatorOf({ entity }: Shared): string | undefined {
    return this.state.creators.live.get(entity)?.value.address
  }

  /** The messages for a whole entity. They name what it lacks too, for a player who has kept a copy of their own. */
  private whole(shared: Shared): Uint8Array[] {
    const { state, scratch } = this
    for (const id of new Set([...state.describing, ...state.listOf(shared)])) state.writeSettled(scratch, shared, id)
    return scratch.take()
  }

  private withheld(shared: Shared): Uint8Array {
    this.state.writeWithheld(this.scratch, shared)
    return this.scratch.take()[0]
  }

  private postTo(viewer: Viewer): void {
    const { changes, corrections } = this
    if (viewer.changes.length + viewer.corrections.length === 0) return
    const to = [viewer.address]
    for (const messages of viewer.changes) changes.append(messages)
    for (const packet of changes.take()) {
      if (viewer.isJoining) packet[0] = PacketKind.State
      this.post(packet, to)
    }
    for (const messages of viewer.corrections) corrections.append(messages)
    for (const packet of corrections.take()) this.post(packet, to)
    viewer.changes = []
    viewer.corrections = []
    viewer.correctionBytes = 0
  }
}
