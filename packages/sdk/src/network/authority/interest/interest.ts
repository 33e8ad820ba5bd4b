/**
 * Sends each player only some of the shared entities. A server has one of these once its scene has called `setInterest`.
 *
 * A tick first decides, and then sends. The rule is asked again about each entity that changed, so no new value reaches a
 * player whom it excludes. New entities are judged as they come, and all else is noticed by a pass over the entities, of
 * which each tick does a part. Then players are sent the entities that they have gained, the changes to those that they
 * keep, and the removal of those that they have lost, in that order. So no child is ever there without its parent.
 */
import { CrdtMessageType, MessageReader, PacketKind } from '@diorama/crdt'
import type { DioramaHost } from '@diorama/ecs/internal'
import { PacketWriter } from '../../packets.js'
import type { Post } from '../protocol.js'
import type { Audiences, Shared, SharedState } from '../state/shared-state.js'
import { type Audience, AudienceTable } from './audiences.js'
import { Families, type Member, memberOf } from './families.js'
import { InterestRules } from './interest-rules.js'
import { Mail } from './mail.js'
import { Reviews } from './reviews.js'
import { type Stores, Viewers } from './viewers.js'
import { type Removal, Visibility } from './visibility.js'

/** The table is emptied when it has this many audiences more than the entities could be using. */
const SPARE_AUDIENCES = 1000

/** Whether a player's scene may have made the entity itself, and so keeps it though it is withheld. */
const mayBeKept = ({ networkId, isOwn }: Shared): boolean => networkId === 0 || !isOwn

export class Interest implements Audiences {
  readonly rules: InterestRules
  private readonly table = new AudienceTable()
  private readonly viewers: Viewers
  private readonly families: Families
  private readonly visibility: Visibility
  private readonly reviews: Reviews
  private readonly mail: Mail
  /** Whom each message in `state.changes` is about, in order, so that none has to be read again. */
  private subjects: (Member | Removal)[] = []
  /** The entities that players have made in this tick. */
  private readonly offered: Member[] = []
  /** The players from before `setInterest`. They count as holding all, though their state may still be on its way. */
  private readonly earliest: Audience
  private readonly linkId: number
  private readonly removals = new PacketWriter([PacketKind.Changes])
  private readonly scratch = new PacketWriter([])

  /** `host` is what Diorama's own server gives a scene. */
  constructor(
    private readonly state: SharedState,
    stores: Stores,
    private readonly post: Post,
    private readonly host: DioramaHost['server']
  ) {
    const { table } = this
    this.linkId = state.links.id
    this.viewers = new Viewers(stores, table)
    this.rules = new InterestRules(state, stores, this.viewers, table)
    this.families = new Families(state)
    this.visibility = new Visibility(state, table, this.rules)
    this.reviews = new Reviews(table, this.families, this.visibility)
    this.mail = new Mail(table, this.viewers, post, host?.sortsMail === true)
    this.viewers.update(false)
    this.earliest = table.everyone
    for (const shared of state.byEntity.values()) {
      if (shared.clocks.size === 0) continue
      const member = this.families.add(shared, table.everyone)
      if (shared.clocks.has(this.linkId)) this.families.noteLink(member)
    }
    this.families.update()
    this.adoptQueued()
  }

  has(shared: Shared, address: string): boolean {
    const viewer = this.viewers.byAddress.get(address)
    const member = memberOf(shared)
    return (viewer && member && this.table.current(member.holders).has(viewer)) || this.creatorOf(shared) === address
  }

  noteChange(shared: Shared, componentId: number): void {
    const member = (shared.member as Member | undefined) ?? this.add(shared)
    this.subjects.push(member)
    if (componentId === this.linkId) this.families.noteLink(member)
  }

  noteRemoval(shared: Shared): void {
    const { nobody } = this.table
    const member = memberOf(shared)
    if (mayBeKept(shared)) this.removals.writeEntityDelete(shared)
    this.subjects.push({ holders: member && !mayBeKept(shared) ? member.holders : nobody, confirmedAt: Infinity })
    if (!member) return
    // Its earlier changes of this tick go to nobody, since the rule cannot be asked about it any more.
    member.allowed = member.holders = nobody
    member.confirmedAt = Infinity
    this.families.remove(member)
    this.reviews.forget(member)
    this.visibility.unsettled.delete(member)
  }

  takeRemovals(): Uint8Array[] {
    return this.removals.take()
  }

  send(changes: Uint8Array[], joiners: string[]): void {
    const { table, visibility, families, reviews, subjects } = this
    this.subjects = []
    visibility.tick++
    if (table.size > 2 * families.members.size + SPARE_AUDIENCES) table.reset(table.everyone.viewers)
    this.updateViewers(joiners)
    for (const member of this.offered.splice(0))
      if (families.members.has(member)) member.holders = this.dueHoldersOf(member)

    const moved = families.update()
    for (const member of moved) reviews.add(member)
    reviews.reviewNew()
    for (const member of moved) visibility.confine(member)
    visibility.confirmChanged(subjects)
    reviews.continuePass(this.viewers.joining)
    this.settle(changes, subjects)
  }

  startAnew(addresses: string[]): Shared[] {
    this.viewers.renew(addresses)
    const { families } = this
    return families.byDepth(families.members).flatMap((level) => level.map(({ shared }) => shared))
  }

  admitterFor(addresses: string[]): (shared: Shared) => number {
    const { table, visibility } = this
    const joiners = this.viewers.audienceOf(addresses)
    const presumed = table.both(joiners, this.earliest)
    return (shared) => {
      const member = memberOf(shared)
      if (!member) return 0
      const before = visibility.gainedBytes
      visibility.review(member, joiners, joiners)
      if (presumed === table.nobody) return visibility.gainedBytes - before
      // The review takes these players for holders, but they have yet to be sent what they are to keep.
      if (member.parent) visibility.confirm(member.parent)
      member.holders = table.without(member.holders, table.both(presumed, this.dueHoldersOf(member)))
      visibility.unsettled.add(member)
      return this.state.encode(shared).reduce((sum, { length }) => sum + length, visibility.gainedBytes - before)
    }
  }

  sendAdmitted(): void {
    this.settle([], [])
  }

  private add(shared: Shared): Member {
    const member = this.families.add(shared, this.table.nobody)
    this.reviews.add(member)
    if (!shared.isOwn) this.offered.push(member)
    return member
  }

  /** Finds the subjects of the messages that were queued in this tick before `setInterest` was called. */
  private adoptQueued(): void {
    const { state } = this
    for (const packet of state.changes.take()) {
      for (const reader = new MessageReader(packet.subarray(1)); reader.next();) {
        const member = memberOf(state.find(reader))
        if (reader.type === CrdtMessageType.DELETE_ENTITY_NETWORK) this.removals.writeEntityDelete(reader)
        else if (member) {
          state.changes.append(reader.bytes.subarray(reader.start, reader.end))
          this.subjects.push(member)
        }
      }
    }
  }

  private updateViewers(joiners: string[]): void {
    const { viewers } = this
    for (const { address } of viewers.update(this.rules.hasDistance))
      // On the hosted service a leaver may still be connected. An empty state keeps them from bringing anything back.
      if (!this.host && !joiners.includes(address)) this.post(Uint8Array.of(PacketKind.State), [address])
    viewers.joining = viewers.audienceOf(joiners)
  }

  /** Makes each entity's holders those who are due to have it, and sends what that takes. */
  private settle(changes: Uint8Array[], subjects: (Member | Removal)[]): void {
    const { table, mail, visibility } = this
    const levels = this.families.byDepth(visibility.unsettled)
    visibility.unsettled.clear()
    const gains: { member: Member; due: Audience }[] = []
    const losses: { shared: Shared; lost: Audience; depth: number }[] = []
    for (let depth = 0; depth < levels.length; depth++) {
      mail.keepOrder()
      for (const member of levels[depth]) {
        const due = this.dueHoldersOf(member)
        const had = table.current(member.holders)
        // Those who gain the entity get all of it, and so none of this tick's changes.
        const kept = (member.holders = table.both(had, due))
        if (kept !== had) losses.push({ shared: member.shared, lost: table.without(had, kept), depth })
        if (kept === due) continue
        gains.push({ member, due })
        this.addWhole(member.shared, table.without(due, kept))
      }
    }
    if (table.everyone !== table.nobody) mail.addChanges(changes, subjects)
    for (const { member, due } of gains) member.holders = due
    for (let i = losses.length - 1; i >= 0; i--) {
      const { shared, lost, depth } = losses[i]
      if (depth !== losses[i + 1]?.depth) mail.keepOrder()
      this.state.writeWithheld(this.scratch, shared)
      mail.add(PacketKind.Changes, lost, this.scratch.take()[0])
    }
    mail.send()
  }

  private addWhole(shared: Shared, audience: Audience): void {
    const { state, scratch, mail } = this
    const pieces = state.encode(shared)
    for (let i = 0; i < pieces.length; i++) mail.add(PacketKind.Correction, audience, pieces[i])
    if (!mayBeKept(shared)) return
    // A player who has kept a copy of their own must also hear what the entity lacks.
    for (const id of state.describing.concat(state.listOf(shared)))
      if (!shared.clocks.has(id)) state.writeSettled(scratch, shared, id)
    for (const piece of scratch.take()) mail.add(PacketKind.Correction, audience, piece)
  }

  /** A player always has what they made: their scene holds on to it, and would offer it anew. */
  private dueHoldersOf({ shared, allowed }: Member): Audience {
    const address = this.creatorOf(shared)
    const creator = address === undefined ? undefined : this.viewers.byAddress.get(address)
    return creator ? this.table.either(allowed, this.table.of([creator])) : this.table.current(allowed)
  }

  private creatorOf({ entity }: Shared): string | undefined {
    return this.state.creators.live.get(entity)?.value.address
  }
}
