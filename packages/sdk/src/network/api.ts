/** `syncEntity` and its companions, over either protocol. */
import type { Entity, IEngine } from '@diorama/ecs'
import * as components from '@diorama/ecs/components'
import { componentNumberFromName, coreOf, type EngineCore } from '@diorama/ecs/internal'
import { NEVER_SYNCED } from './never-synced.js'
import type { NetworkIdentity } from './packets.js'
import type { NetworkParents } from './parents.js'

export type IProfile = {
  /** A number made from the address, which marks the entities that this player shares. */
  networkId: number
  /** The local player's address. */
  userId: string
}
export type GetUserData = (request: Record<string, never>) => Promise<{ data?: { userId: string } }>

export interface NetworkApi {
  /** Empty until the host has said who the player is, which it does before `main()`. */
  myProfile: IProfile
  /** Whether the room's state has arrived, or there is none to wait for. It stays false on a server. */
  isStateSyncronized(): boolean
  /**
   * Shares an entity, and every change to the listed components, with the other players.
   *
   * An entity that each player's scene creates for itself needs an `entityEnumId`, the same on all, to be one entity.
   * Without an id, call it in `main` or later, once the player is known.
   *
   * @example
   * ```ts
   * import { engine, Transform } from '@dcl/sdk/ecs'
   * import { syncEntity } from '@dcl/sdk/network'
   *
   * const door = engine.addEntity()
   * Transform.create(door)
   * syncEntity(door, [Transform.componentId], 1)
   * ```
   */
  syncEntity(entity: Entity, components: (number | { componentId: number })[], entityEnumId?: number): void
  /**
   * Makes one shared entity the child of another. Use it in place of `Transform.parent`, since ids differ from player
   * to player. Throws if the parent is not synced.
   */
  parentEntity(entity: Entity, parent: Entity): void
  /** Undoes `parentEntity`, for all players. It does nothing to an entity with no such parent. */
  removeParent(entity: Entity): void
  /** Returns the parent that `parentEntity` gave an entity, by its local id, if that parent is here. */
  getParent(child: Entity): Entity | undefined
  /** Lists the entities that `parentEntity` has put directly under this one. */
  getChildren(parent: Entity): Iterable<Entity>
  /** Returns the first of `getChildren`. With no children it is `undefined`, whatever its type says. */
  getFirstChild(parent: Entity): Entity
}

/** What differs between the protocols. */
export interface Sharing {
  readonly parents: Pick<NetworkParents, 'set'>
  hasState(): boolean
  find(identity: NetworkIdentity): { entity: Entity; isOwn: boolean } | undefined
  identityOf(entity: Entity): NetworkIdentity | undefined
  /** Takes each call of `syncEntity`. Returns the entity's identity, if it has a new one. */
  share(entity: Entity, fixedId: number | undefined): NetworkIdentity | undefined
}

/** The API that was made last for each engine. */
export const connectedApis = /* @__PURE__ */ new WeakMap<IEngine, NetworkApi>()

export function loadProfile(engine: IEngine, getUserData: GetUserData, profile = {} as IProfile): IProfile {
  const identified = getUserData({}).then(({ data }) => {
    if (!data?.userId) throw new Error('The host gave no user id, so only entities with a fixed id can be shared.')
    Object.assign(profile, { networkId: componentNumberFromName(data.userId), userId: data.userId })
  })
  coreOf(engine).faults.watch(identified, '@dcl/sdk/network')
  return profile
}

export function createNetworkApi(engine: IEngine, myProfile: IProfile, sharing: Sharing): NetworkApi {
  const core = coreOf(engine)
  const identities = components.NetworkEntity(engine)
  const lists = components.SyncComponents(engine)
  const links = components.NetworkParent(engine)

  function checkedList(given: (number | { componentId: number })[]): number[] {
    const componentIds = Array.isArray(given) && given.map((each) => (Object(each).componentId ?? each) as number)
    if (!componentIds || !componentIds.every(Number.isInteger)) {
      throw new Error('syncEntity needs a list of component ids, such as [Transform.componentId].')
    }
    return componentIds.filter((id) => {
      const name = NEVER_SYNCED.get(id)
      if (name)
        core.faults.warn(name, `${name} cannot be synced, since each player has their own. Take it off the list.`)
      return !name
    })
  }

  function checkId(entity: Entity, fixedId: number | undefined): void {
    if (fixedId === undefined) {
      if (myProfile.userId || sharing.identityOf(entity)) return
      throw new Error('syncEntity was called before the player was known. Call it inside main(), or later.')
    }
    if (fixedId !== fixedId >>> 0)
      throw new Error(`The id ${fixedId} cannot name a synced entity. Use a whole number from 0 up.`)
    const holder = sharing.find({ networkId: 0, entityId: fixedId })
    if (holder?.isOwn && holder.entity !== entity && !core.isDead(holder.entity)) {
      throw new Error(`The id ${fixedId} is already that of entity ${holder.entity}. Give each synced entity its own.`)
    }
  }

  function getParent(child: Entity): Entity | undefined {
    const link = links.getOrNull(child)
    return link ? sharing.find(link)?.entity : undefined
  }

  function getChildren(parent: Entity): Entity[] {
    return Array.from(engine.getEntitiesWith(links), ([child]) => child).filter((child) => getParent(child) === parent)
  }

  const valueOf = ({ networkId, entityId }: NetworkIdentity): { networkId: number; entityId: Entity } => ({
    networkId,
    entityId: entityId as Entity
  })

  const api: NetworkApi = {
    myProfile,
    isStateSyncronized: () => sharing.hasState(),
    syncEntity(entity, given, fixedId) {
      const componentIds = checkedList(given)
      if (core.isDead(entity)) return
      checkId(entity, fixedId)
      const identity = sharing.share(entity, fixedId)
      if (identity) identities.createOrReplace(entity, valueOf(identity))
      if (lists.getOrNull(entity)?.componentIds.join() !== componentIds.join())
        lists.createOrReplace(entity, { componentIds })
    },
    getParent,
    getChildren,
    getFirstChild: (parent) => getChildren(parent)[0],
    parentEntity(entity, parent) {
      const identity = sharing.identityOf(parent)
      if (!identity) throw new Error(`The parent, entity ${parent}, is not synced. Call syncEntity on it first.`)
      links.createOrReplace(entity, valueOf(identity))
      sharing.parents.set(entity, parent)
    },
    removeParent(entity) {
      if (links.deleteFrom(entity)) sharing.parents.set(entity, undefined)
    }
  }
  connectedApis.set(engine, api)
  return api
}

/** Whether another of this scene's entities has the id that `entity` was given by its NetworkEntity. If so, it warns. */
export function isIdTaken(core: EngineCore, entity: Entity, holder: ReturnType<Sharing['find']>, id: number): boolean {
  if (!holder?.isOwn || holder.entity === entity || core.isDead(holder.entity)) return false
  const text = `Entity ${entity} is not shared: its NetworkEntity has the id ${id}, which is already that of entity ${holder.entity}. Give it another with syncEntity.`
  core.faults.warn(`network id ${id}`, text)
  return true
}

/** Whether `syncEntity` with this id would leave an entity the identity that it has. */
export const keepsIdentity = (identity: NetworkIdentity | undefined, fixedId: number | undefined): boolean =>
  identity !== undefined && (fixedId === undefined || (identity.networkId === 0 && identity.entityId === fixedId))
