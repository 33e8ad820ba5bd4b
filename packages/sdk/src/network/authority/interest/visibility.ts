/**
 * Decides who is allowed each entity, and sends nothing.
 *
 * A child is allowed to no one who is not allowed its parent. So only the top of a family has a distance, whoever loses an
 * entity loses all below it, and whoever gains one gains all below it that the rule allows.
 */
import type { SharedState } from '../state/shared-state.js'
import type { Audience, AudienceTable } from './audiences.js'
import type { Member } from './families.js'
import type { InterestRules } from './interest-rules.js'

/** Who is to hear of a removal. Its `confirmedAt` is `Infinity`, since there is nothing left to ask the rule about. */
export type Removal = Pick<Member, 'holders' | 'confirmedAt'>

/** A larger family comes over several ticks, parents first, or it could overflow a player's connection. */
const MOST_FAMILY_BYTES = 512 * 1024

export class Visibility {
  /** The members whose holders may have to change. */
  readonly unsettled = new Set<Member>()
  /** The size of all that has been allowed so far. An entity counts once, however many gained it together. */
  gainedBytes = 0
  tick = 0

  constructor(
    private readonly state: SharedState,
    private readonly table: AudienceTable,
    private readonly rules: InterestRules
  ) {}

  /** Confirms the members that have changed. The loop deals with the commonest case itself, as calls are dear. */
  confirmChanged(subjects: readonly (Member | Removal)[]): void {
    const { rules, tick } = this
    if (!rules.hasRule) return
    const { everyone } = this.table
    const [address] = everyone.addresses
    if (address === undefined) return
    for (let i = 0, count = subjects.length; i < count; i++) {
      const member = subjects[i] as Member
      if (member.confirmedAt >= tick) continue
      const isPlain = member.allowed === everyone && !member.parent && !member.circleParent
      if (isPlain && rules.allowsAnyone(member.shared.entity, address)) member.confirmedAt = tick
      else this.confirm(member)
    }
  }

  /** Takes an entity from those whom the rule now excludes from it or from a parent. Each is asked once in a tick. */
  confirm(member: Member): void {
    const { tick, table } = this
    if (member.confirmedAt >= tick) return
    if (member.parent && member.parent.confirmedAt < tick) {
      const above: Member[] = []
      for (let next: Member | undefined = member.parent; next && next.confirmedAt < tick; next = next.parent)
        above.push(next)
      while (above.length > 0) this.confirm(above.pop()!)
    }
    member.confirmedAt = tick
    if (member.allowed.epoch !== table.epoch) this.refresh(member)
    const { allowed } = member
    const kept = this.rules.allowedAmong(member, allowed)
    if (kept !== allowed) this.exclude(member, table.without(allowed, kept))
    // Whoever holds it as its creator loses it when the server claims its fixed id.
    else if (member.holders !== allowed) this.unsettled.add(member)
  }

  /** Takes a child from those who lack its new parent. */
  confine(member: Member): void {
    if (member.parent) this.exclude(member, this.table.without(member.allowed, member.parent.allowed))
  }

  /** Decides anew for the players `among`, of whom only the `takers` may gain the entity. Returns those who did. */
  review(member: Member, among: Audience, takers: Audience): Audience {
    const { table, rules } = this
    const { parent } = member
    if (member.allowed.epoch !== table.epoch) this.refresh(member)
    if (member.holders !== member.allowed || this.state.creators.byNumber[member.shared.entity & 0xffff])
      this.unsettled.add(member)
    const candidates = parent
      ? table.both(among, parent.allowed)
      : rules.hasDistance
        ? rules.nearAmong(member, among)
        : among
    const wanted = rules.hasRule ? rules.allowedAmong(member, candidates) : candidates
    const had = among === table.everyone ? member.allowed : table.both(among, member.allowed)
    if (wanted === had) return table.nobody
    const kept = table.both(had, wanted)
    if (kept !== had && !member.children && had === member.allowed) {
      // This is what `exclude` comes to for an entity with no children.
      member.allowed = kept
      this.unsettled.add(member)
    } else if (kept !== had) this.exclude(member, table.without(had, kept))
    if (kept === wanted) return table.nobody
    let gained = table.both(table.without(wanted, kept), takers)
    if (parent && gained !== table.nobody) {
      this.confirm(parent)
      gained = table.both(gained, parent.allowed)
    }
    if (gained !== table.nobody) this.include(member, gained)
    return gained
  }

  private refresh(member: Member): void {
    member.allowed = this.table.current(member.allowed)
    member.holders = this.table.current(member.holders)
  }

  private exclude(top: Member, lost: Audience): void {
    const { table } = this
    for (const waiting = [top]; waiting.length > 0;) {
      const member = waiting.pop()!
      const kept = table.without(member.allowed, lost)
      if (kept === member.allowed) continue
      member.allowed = kept
      this.unsettled.add(member)
      if (member.children) for (const child of member.children) waiting.push(child)
    }
  }

  /** The rule has been asked about `top`, and is asked here about all below it. */
  private include(top: Member, gained: Audience): void {
    const { table } = this
    const mostBytes = this.gainedBytes + MOST_FAMILY_BYTES
    const members = [top]
    const offers = [gained]
    for (let i = 0; i < members.length && this.gainedBytes < mostBytes; i++) {
      const member = members[i]
      const audience = i === 0 ? gained : this.rules.allowedAmong(member, offers[i])
      if (audience === table.nobody) continue
      member.allowed = table.either(member.allowed, audience)
      this.unsettled.add(member)
      const pieces = this.state.encode(member.shared)
      for (let piece = 0; piece < pieces.length; piece++) this.gainedBytes += pieces[piece].length
      if (member.children) for (const child of member.children) offers[members.push(child) - 1] = audience
    }
  }
}
