/** Asks what the scene gave `setInterest` about one entity, for a whole audience at once. */
import type { Entity } from '@diorama/ecs'
import { worldPosition } from '@diorama/ecs/internal'
import { addressUse, notingRules } from '../../../glue/address-use.js'
import type { SharedState } from '../state/shared-state.js'
import type { Audience, AudienceTable, Viewer } from './audiences.js'
import type { Member } from './families.js'
import type { Stores, Viewers } from './viewers.js'

/** Decides which synced entities a player is sent. A child goes with its synced parents. */
export interface InterestOptions {
  /** How near a player must be to get an entity, in metres. A function gives each its own, which may be `Infinity`. */
  distance?: number | ((entity: Entity) => number)
  /** Returns false to keep the entity from the player with that address, however near they are. */
  rule?: (entity: Entity, address: string) => boolean
}

/** A player keeps an entity up to this many times its distance, so that one on the edge does not come and go. */
const KEEPING_FACTOR = 1.1
const PLAYER = 1
const CAMERA = 2

export const isDistance = (value: unknown): value is number => typeof value === 'number' && value >= 0

export class InterestRules {
  hasRule = false
  hasDistance = false
  private options: InterestOptions = {}
  /** Whether the rule tells if it has read the address. */
  private isNoting = false

  constructor(
    private readonly state: SharedState,
    private readonly stores: Stores,
    private readonly viewers: Viewers,
    private readonly table: AudienceTable
  ) {}

  set({ distance = Infinity, rule }: InterestOptions): void {
    this.options = { distance, rule }
    this.hasRule = rule !== undefined
    this.hasDistance = distance !== Infinity
    this.isNoting = rule !== undefined && notingRules.has(rule)
  }

  /** Those of a current audience who are near enough to the top of a family, whose `allowed` must be current too. */
  nearAmong(top: Member, audience: Audience): Audience {
    if (top.circleParent) {
      // A circle has no top from which to measure, so it is near only if all of it is near everywhere.
      for (let next: Member | undefined = top.circleParent; next; next = next.parent)
        if (this.metresOf(next.shared.entity) !== Infinity) return this.table.nobody
      return audience
    }
    const { entity } = top.shared
    const metres = this.metresOf(entity)
    if (metres === Infinity) return audience
    const { transforms } = this.stores
    // The scene's function has run since the Transform was found.
    const transform = transforms.byNumber[entity & 0xffff]?.value
    if (!transform) return this.table.nobody
    const position = transform.parent ? worldPosition(transforms, entity) : transform.position
    return this.viewers.near(position, metres, metres * KEEPING_FACTOR, audience, top.allowed)
  }

  /** Whether one call shows that the rule allows an entity to any player. If not, `allowedAmong` finds out whom it does. */
  allowsAnyone(entity: Entity, address: string): boolean {
    if (!this.isNoting) return false
    const { rule } = this.options
    addressUse.wasRead = false
    try {
      return rule!(entity, address) === true && !addressUse.wasRead
    } catch {
      // The call for each player reports it.
      return false
    }
  }

  /** Those of a current audience whom the rule allows an entity. The top of a circle answers for all of the circle. */
  allowedAmong(member: Member, audience: Audience): Audience {
    const { rule } = this.options
    if (!rule || audience === this.table.nobody) return audience
    for (let next = member.circleParent; next && next !== member; next = next.parent)
      audience = this.ask(rule, next.shared.entity, audience)
    return this.ask(rule, member.shared.entity, audience)
  }

  /** A rule that fails keeps the entity back, since it may guard a secret. */
  private ask(rule: (entity: Entity, address: string) => unknown, entity: Entity, audience: Audience): Audience {
    const { addresses } = audience
    const count = addresses.length
    if (count === 0 || (count > 1 && this.allowsAnyone(entity, addresses[0]))) return audience
    let kept: Viewer[] | undefined
    for (let from = 0, i = 0; ; from = ++i) {
      try {
        let answer: unknown
        // Most of what a rule costs is this line, which allocates nothing while all are allowed.
        while (i < count && (answer = rule(entity, addresses[i])) === true) i++
        if (i < count && answer !== false)
          throw new Error('The rule must return true or false at once. Do not make it async.')
      } catch (error) {
        this.state.core.faults.report(error, 'the rule of setInterest', addresses[i])
      }
      if (i >= count && !kept) return audience
      kept ??= []
      while (from < i) kept.push(audience.viewers[from++])
      if (i >= count) return this.table.of(kept)
    }
  }

  /** The distance from which a player gets an entity. */
  private metresOf(entity: Entity): number {
    const { distance = Infinity } = this.options
    const { transforms, attachments } = this.stores
    const slot = transforms.byNumber[entity & 0xffff]
    if (slot?.entity !== entity || attachments.byNumber[entity & 0xffff]?.entity === entity) return Infinity
    const { parent } = slot.value
    if (parent === PLAYER || parent === CAMERA) return Infinity
    if (typeof distance === 'number') return distance
    try {
      const metres: unknown = distance(entity)
      if (isDistance(metres)) return metres
      throw new Error(`The distance of entity ${entity} is ${String(metres)}. Return a number of metres from 0 up.`)
    } catch (error) {
      this.state.core.faults.report(error, 'the distance of setInterest')
      return 0
    }
  }
}
