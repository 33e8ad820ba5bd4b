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
import { hasUnusableNumber } from './numbers.js'
import { AUTH_SERVER_PEER_ID } from '../protocol.js'
import type { Shared, SharedState } from '../state/shared-state.js'

/** A player's message about one component. A delete has no data. */
export interface Write {
  id: number
  clock: number
  data: Uint8Array | undefined
}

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

  /** With `isStrict`, a change needs a validator that allows it. Without, it passes unless a validator turns it down. */
  constructor(
    private readonly state: SharedState,
    private readonly isStrict: boolean
  ) {}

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
    for (const write of writes) {
      const isListed = [identities.id, lists.id, links.id, ...listed].includes(write.id)
      const verdict = this.value(shared.entity, write, isListed, sender, sender)
      if (verdict) return verdict
    }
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
    const verdict = this.value(entity, write, state.isListed(shared, id), sender, creator)
    if (verdict || id !== state.links.id) return verdict

    // A new parent moves an entity as surely as a new Transform does.
    const transforms = state.storeOf(TRANSFORM)!
    if (this.lacksValidator(transforms, entity)) return 'a new parent, which no validator of core::Transform allows'
    const link = decoded(state.links, data) as Shared | null
    const current = (transforms.live.get(entity)?.value ?? transforms.schema.create()) as TransformType
    const moved = { ...current, parent: (link && state.find(link)?.entity) ?? 0 }
    return this.ask(transforms, entity, moved, sender, creator)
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

  private value(entity: Entity, { id, data }: Write, isListed: boolean, sender: string, creator: string): Verdict {
    const store = this.state.storeOf(id)
    if (!store) return 'a component that the scene does not define'
    if (isServersAlone(id) || id === this.state.creators.id)
      return `a change to ${store.name}, which no player may write`
    if (!isListed) return `a change to ${store.name}, which is not on its entity's list`
    if (this.lacksValidator(store, entity) && !this.state.describing.includes(id))
      return `a change to ${store.name}, which no validator allows`
    const value = decoded(store, data)
    if (value === MALFORMED) return `a ${store.name} that does not fit its schema`
    if (hasUnusableNumber(store.name, value, store.live.get(entity)?.value))
      return `a ${store.name} with a number that is not finite, or is too large`
    return this.ask(store, entity, value, sender, creator)
  }

  private lacksValidator(store: Pick<LwwStore, 'validators'>, entity: Entity): boolean {
    return this.isStrict && !hasValidator(store, entity)
  }

  private ask(store: LwwStore, entity: Entity, newValue: unknown, senderAddress: string, createdBy: string): Verdict {
    const { validators } = store
    if (!validators) return
    const slot = store.live.get(entity)
    const change = { entity, currentValue: slot && store.read(slot), newValue, senderAddress, createdBy }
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
