/** Decides whether the server accepts what a player asks for. Each verdict is a reason to refuse, or nothing. */
import { comparePayloads } from '@diorama/crdt'
import type { Entity, TransformType } from '@diorama/ecs'
import {
  codecOf,
  componentNumberFromName,
  createInput,
  decode,
  LwwStore,
  IDENTITY_COMPONENTS
} from '@diorama/ecs/internal'
import { NEVER_SYNCED } from '../../never-synced.js'
import { keyOf, type NetworkIdentity } from '../../packets.js'
import { hasUnusableNumber } from './numbers.js'
import { parentsFirst } from './parents-first.js'
import type { Proposal, Write } from './proposals.js'
import { AUTH_SERVER_PEER_ID, type Refuse } from '../protocol.js'
import type { Shared, SharedState } from '../state/shared-state.js'

export type Verdict = string | undefined

const TRANSFORM = 1
const MAX_LISTED = 64
/** With these components a player's entity could pass for another player. */
const AVATAR_COMPONENTS = /* @__PURE__ */ IDENTITY_COMPONENTS.map((name) => componentNumberFromName(`core::${name}`))
const MALFORMED = /* @__PURE__ */ Symbol()

function decoded<T>(store: LwwStore<T>, data: Uint8Array | undefined): unknown {
  try {
    return data ? decode(codecOf(store.schema, store.name), createInput(data)) : null
  } catch {
    return MALFORMED
  }
}

const isServersAlone = (id: number): boolean => NEVER_SYNCED.has(id) || AVATAR_COMPONENTS.includes(id)
const hasValidator = ({ validators }: Pick<LwwStore, 'validators'>, entity: Entity): boolean =>
  validators !== undefined && (validators.has(undefined) || validators.has(entity))

export class ChangeValidator {
  private readonly warnedOf = new Set<number>()
  /** The links that players have written, by child. `parent` is the entity that Transform's validator was told of. */
  private readonly playersLinks = new Map<Entity, { sender: string; key: string; parent: Entity | undefined }>()

  /**
   * With `isStrict`, a change needs a validator that allows it. Without, it passes unless a validator turns it down.
   * `hasSameSchema` says whether a player's bundle writes a component as the server reads it.
   */
  constructor(
    private readonly state: SharedState,
    private readonly isStrict: boolean,
    private readonly hasSameSchema: (id: number, sender: string) => boolean
  ) {
    state.core.entityMaps.push(this.playersLinks)
  }

  /** The order in which to judge one packet's proposals. */
  inOrder(proposals: Proposal[]): Proposal[] {
    return parentsFirst(proposals, ({ writes }) => this.linkIn(writes))
  }

  /** Tells the author, once for each component, that any player may change it. */
  warnOfOpenComponents(shared: Shared): void {
    if (this.isStrict) return
    for (const id of this.state.listOf(shared)) {
      const store = this.warnedOf.has(id) ? undefined : this.state.storeOf(id)
      if (!store || hasValidator(store, shared.entity) || isServersAlone(id)) continue
      this.warnedOf.add(id)
      this.state.core.faults.warn(
        `open ${id}`,
        `Any player may change the synced component ${store.name}, since it has no validator. Give it one with validateBeforeChange, or add "serverStrict": true to scene.json.`
      )
    }
  }

  creatorOf(entity: Entity): string {
    return this.state.creators.live.get(entity)?.value.address ?? AUTH_SERVER_PEER_ID
  }

  /** `entity` has no components yet. All of the writes pass, or none does. */
  creation(shared: Shared, writes: Write[], sender: string): Verdict {
    const { identities, lists, links } = this.state
    const valueIn = <T>(store: LwwStore<T>): unknown => decoded(store, writes.find(({ id }) => id === store.id)?.data)
    const identity = valueIn(identities) as Partial<Shared> | null
    if (identity?.networkId !== shared.networkId || identity.entityId !== shared.entityId)
      return 'an entity whose NetworkEntity is not its own'
    const listed = (valueIn(lists) as { componentIds?: number[] } | null)?.componentIds
    if (!listed || listed.length > MAX_LISTED) return `an entity without a list of up to ${MAX_LISTED} components`
    if (this.lacksValidator(identities, shared.entity))
      return 'a new entity, which no validator of NetworkEntity allows'
    const link = this.linkIn(writes)
    const parent = link && this.state.find(link)?.entity
    for (const write of writes) {
      const isListed = [identities.id, lists.id, links.id, ...listed].includes(write.id)
      const verdict = this.value(shared.entity, write, isListed, sender, sender, parent)
      if (verdict) return verdict
    }
    if (link && !writes.some(({ id }) => id === TRANSFORM)) return this.newParent(shared.entity, parent, sender, sender)
  }

  change(shared: Shared, write: Write, sender: string): Verdict {
    const { state } = this
    const { entity } = shared
    const { id, data } = write
    const creator = this.creatorOf(entity)
    if (id === state.identities.id) return 'a change to NetworkEntity'
    if (id === state.lists.id) {
      // A list decides what the server reveals, so a player may only add to that of an entity of their own.
      const listed = (decoded(state.lists, data) as { componentIds?: number[] } | null)?.componentIds
      const isGrown = listed && listed.length <= MAX_LISTED && state.listOf(shared).every((id) => listed.includes(id))
      if (!isGrown || creator !== sender || shared.isListedHere) return 'a change to the list of synced components'
    }
    const verdict = this.value(entity, write, state.isListed(shared, id), sender, creator, this.parentByPlayer(entity))
    if (verdict || id !== state.links.id) return verdict
    const link = this.linkIn([write])
    // The link that goes may be the server's, which a validator must see in order to guard it.
    const oldLink = state.links.live.get(entity)?.value
    return this.newParent(
      entity,
      link && state.find(link)?.entity,
      sender,
      creator,
      oldLink && state.find(oldLink)?.entity
    )
  }

  /** Called when a player's write has been applied. */
  accepted({ entity }: Shared, id: number, sender: string): void {
    const { state, playersLinks } = this
    if (id !== state.links.id) return
    const link = state.links.live.get(entity)?.value
    if (link) playersLinks.set(entity, { sender, key: keyOf(link), parent: state.find(link)?.entity })
    else playersLinks.delete(entity)
  }

  /** A player may name a parent that comes only later. This judges each such link then, and deletes one that is refused. */
  reviewParents(refuse: Refuse): void {
    const { state, playersLinks } = this
    for (const [entity, known] of playersLinks) {
      const shared = state.byEntity.get(entity)
      const link = state.links.live.get(entity)?.value
      if (!shared || !link || keyOf(link) !== known.key) {
        playersLinks.delete(entity)
        continue
      }
      const parent = state.find(link)?.entity
      if (parent === undefined || parent === known.parent) continue
      const verdict = this.newParent(entity, parent, known.sender, this.creatorOf(entity))
      known.parent = parent
      if (!verdict) continue
      refuse(known.sender, verdict)
      playersLinks.delete(entity)
      // The deletion is queued at once, so that no player gets the parent while they still have the link.
      state.links.erase(state.links.live.get(entity)!)
      state.publish(shared, state.links.id, undefined)
    }
  }

  /** Whether a write loses to the server's value, by last-writer-wins. A player's honest write may. */
  isOutdated(shared: Shared, { id, clock, data }: Write): boolean {
    const known = shared.clocks.get(id)
    return known !== undefined && (clock - known || comparePayloads(data, this.state.valueOf(shared, id))) <= 0
  }

  /** Every component that would go has a say. */
  removal({ entity }: Shared, sender: string): Verdict {
    if (this.lacksValidator(this.state.identities, entity))
      return 'a removal, which no validator of NetworkEntity allows'
    for (const { owner, rank } of this.state.core.slotsOf(entity)) {
      const verdict =
        rank > 0 && owner instanceof LwwStore && this.ask(owner, entity, null, sender, this.creatorOf(entity))
      if (verdict) return `${verdict}, by removing its entity`
    }
  }

  /** The parent that the last of these writes to NetworkParent names, if it is well formed. */
  private linkIn(writes: Write[]): NetworkIdentity | undefined {
    const { links } = this.state
    let data: Uint8Array | undefined
    for (let i = 0; i < writes.length; i++) if (writes[i].id === links.id) data = writes[i].data
    const link = data && decoded(links, data)
    return link === MALFORMED ? undefined : (link as NetworkIdentity | undefined)
  }

  /** The parent that a player has given an entity, while that link stands. */
  private parentByPlayer(entity: Entity): Entity | undefined {
    const known = this.playersLinks.get(entity)
    const link = known && this.state.links.live.get(entity)?.value
    return link && keyOf(link) === known.key && this.state.byEntity.has(known.parent!) ? known.parent : undefined
  }

  /** A new parent moves an entity as surely as a new Transform does. With no `parent`, the Transform's own counts again. */
  private newParent(
    entity: Entity,
    parent: Entity | undefined,
    sender: string,
    creator: string,
    oldParent?: Entity
  ): Verdict {
    const transforms = this.state.storeOf(TRANSFORM)!
    if (this.lacksValidator(transforms, entity)) return 'a new parent, which no validator of core::Transform allows'
    const current = (transforms.live.get(entity)?.value ?? transforms.schema.create()) as TransformType
    return this.ask(
      transforms,
      entity,
      { ...current, parent: parent ?? current.parent ?? 0 },
      sender,
      creator,
      oldParent
    )
  }

  /** `parent` is the one that a player's link gives the entity. A validator sees it as the Transform's. */
  private value(
    entity: Entity,
    { id, data }: Write,
    isListed: boolean,
    sender: string,
    creator: string,
    parent: Entity | undefined
  ): Verdict {
    const store = this.state.storeOf(id)
    if (!store) return 'a component that the scene does not define'
    if (isServersAlone(id) || id === this.state.creators.id)
      return `a change to ${store.name}, which no player may write`
    if (!isListed) return `a change to ${store.name}, which is not on its entity's list`
    if (!this.hasSameSchema(id, sender)) return `a ${store.name} whose schema differs between the two bundles`
    if (this.lacksValidator(store, entity) && !this.state.describing.includes(id))
      return `a change to ${store.name}, which no validator allows`
    const value = decoded(store, data)
    if (value === MALFORMED) return `a ${store.name} that does not fit its schema`
    if (hasUnusableNumber(store.name, value, store.live.get(entity)?.value))
      return `a ${store.name} with a number that is not finite, or is too large`
    if (id !== TRANSFORM || !value || parent === undefined) return this.ask(store, entity, value, sender, creator)
    // A parent inside the Transform takes over when the linked one is removed, so it must pass too.
    const verdict = (value as TransformType).parent ? this.ask(store, entity, value, sender, creator) : undefined
    return verdict ?? this.ask(store, entity, { ...(value as TransformType), parent }, sender, creator)
  }

  private lacksValidator(store: Pick<LwwStore, 'validators'>, entity: Entity): boolean {
    return this.isStrict && !hasValidator(store, entity)
  }

  private ask(
    store: LwwStore,
    entity: Entity,
    newValue: unknown,
    senderAddress: string,
    createdBy: string,
    oldParent?: Entity
  ): Verdict {
    const { validators } = store
    if (!validators) return
    const slot = store.live.get(entity)
    const parent = slot && store.id === TRANSFORM ? (oldParent ?? this.parentByPlayer(entity)) : undefined
    const stored = slot && store.read(slot)
    const currentValue = parent === undefined ? stored : { ...(stored as TransformType), parent }
    const change = { entity, currentValue, newValue, senderAddress, createdBy }
    for (const validator of [validators.get(undefined), validators.get(entity)]) {
      try {
        const answer: unknown = validator ? validator(change) : true
        if (answer instanceof Promise) throw new Error('A validator must answer at once. Do not make it async.')
        if (answer) continue
      } catch (error) {
        this.state.core.faults.report(error, `a validator of ${store.name}`)
      }
      return `a change to ${store.name} that its validator turned down`
    }
  }
}
