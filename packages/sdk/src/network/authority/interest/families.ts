/**
 * The shared entities as trees, by the `NetworkParent` that players are sent. Players can make chains of any length, and
 * circles, so nothing here recurses, and one link of each circle is left out of its tree.
 */
import type { Shared, SharedState } from '../state/shared-state.js'
import type { Audience } from './audiences.js'

/** A shared entity, in its family. */
export interface Member {
  readonly shared: Shared
  parent: Member | undefined
  children: Set<Member> | undefined
  /** Set on the top of a family that is a circle: its parent, which is also its descendant. */
  circleParent: Member | undefined
  /** The players who may have it, and for whom there has been room. They are among those of its parent. */
  allowed: Audience
  /** The players who have been sent all of it. After each tick they are `allowed` and its creator. */
  holders: Audience
  /** The last tick in which the rule was asked about all of `allowed`, for this entity and its parents. */
  confirmedAt: number
  /** The number of the last walk up the tree that passed it. */
  walk: number
  /** How many parents it had above it, in the last walk of `byDepth`. */
  depth: number
}

/** Nothing for an entity that is yet to be announced, or has been removed. */
export const memberOf = (shared: Shared | undefined): Member | undefined => shared?.member as Member | undefined

export class Families {
  readonly members = new Set<Member>()
  /** The members whose link may lead elsewhere now. */
  private readonly changed = new Set<Member>()
  /** The members whose link leads to no entity, or closes a circle. */
  private readonly unresolved = new Set<Member>()
  /** Whether a member has come or gone, which may resolve a link or open a circle. */
  private hasOtherMembers = false
  private walks = 0

  constructor(private readonly state: SharedState) {}

  add(shared: Shared, audience: Audience): Member {
    const member: Member = {
      shared,
      parent: undefined,
      children: undefined,
      circleParent: undefined,
      allowed: audience,
      holders: audience,
      confirmedAt: 0,
      walk: 0,
      depth: 0
    }
    this.members.add((shared.member = member))
    this.hasOtherMembers = true
    return member
  }

  remove(member: Member): void {
    this.setParent(member, undefined)
    for (const child of member.children ?? []) {
      child.parent = undefined
      this.changed.add(child)
    }
    member.children = undefined
    member.shared.member = undefined
    this.members.delete(member)
    this.changed.delete(member)
    this.unresolved.delete(member)
    this.hasOtherMembers = true
  }

  noteLink(member: Member): void {
    this.changed.add(member)
  }

  /** Follows the links that have changed, and returns the members that have another parent now. */
  update(): Member[] {
    const { changed, unresolved, state } = this
    if (changed.size > 0 || this.hasOtherMembers) for (const member of unresolved) changed.add(member)
    this.hasOtherMembers = false
    if (changed.size === 0) return []
    unresolved.clear()
    const moved: Member[] = []
    for (const member of changed) {
      const link = state.links.live.get(member.shared.entity)?.value
      const parent = link && memberOf(state.find(link))
      if (link && !parent) unresolved.add(member)
      if (parent !== (member.parent ?? member.circleParent)) moved.push(member)
      member.circleParent = undefined
      this.setParent(member, parent)
    }
    const firstWalk = this.walks + 1
    for (const member of changed) this.cutCircleAbove(member, firstWalk, moved)
    changed.clear()
    return moved
  }

  /** Sorts members into lists by how many parents they have above them, the topmost first. */
  byDepth(members: Iterable<Member>): Member[][] {
    const walk = ++this.walks
    const levels: Member[][] = []
    const path: Member[] = []
    for (const member of members) {
      let known = member
      for (; known.parent && known.walk !== walk; known = known.parent) path.push(known)
      let depth = known.parent ? known.depth : 0
      while (path.length > 0) {
        const next = path.pop()!
        next.walk = walk
        next.depth = ++depth
      }
      ;(levels[depth] ??= []).push(member)
    }
    return levels.filter(Boolean)
  }

  /** A walk ends where an earlier one of this update has been, so all of them together pass each member once. */
  private cutCircleAbove(start: Member, firstWalk: number, moved: Member[]): void {
    const walk = ++this.walks
    let member: Member | undefined = start
    for (; member && member.walk < firstWalk; member = member.parent) member.walk = walk
    if (member?.walk !== walk) return
    const { parent } = member
    this.setParent(member, undefined)
    member.circleParent = parent
    this.unresolved.add(member)
    moved.push(member)
  }

  private setParent(member: Member, parent: Member | undefined): void {
    member.parent?.children!.delete(member)
    member.parent = parent
    if (parent) (parent.children ??= new Set()).add(member)
  }
}
