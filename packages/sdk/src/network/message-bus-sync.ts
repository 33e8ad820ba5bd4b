import type { Entity, IEngine } from '@diorama/ecs'
import * as components from '@diorama/ecs/components'
import { componentNumberFromName, coreOf } from '@diorama/ecs/internal'
import type { GetUserDataRequest, GetUserDataResponse } from '~system/UserIdentity'
import { NEVER_SYNCED } from './never-synced.js'
import { type IProfile, Room, type SendBinary } from './room.js'

export type { IProfile }

export interface NetworkApi {
  /** Empty until the host has said who the player is, which it does before `main()`. */
  myProfile: IProfile
  /** Whether the room's state has arrived, or there is none to wait for. */
  isStateSyncronized(): boolean
  /**
   * Shares an entity, and every change to the listed components, with the other players.
   *
   * An entity that each player's scene creates for itself needs an `entityEnumId`, the same on all, to be one entity.
   */
  syncEntity(entity: Entity, componentIds: number[], entityEnumId?: number): void
  /** Use it in place of `Transform.parent` between shared entities, whose ids differ from player to player. */
  parentEntity(entity: Entity, parent: Entity): void
  removeParent(entity: Entity): void
  getParent(child: Entity): Entity | undefined
  getChildren(parent: Entity): Iterable<Entity>
  getFirstChild(parent: Entity): Entity
}

/** Connects an engine to the other players. `@dcl/sdk/network` does this for the scene's own. */
export function addSyncTransport(
  engine: IEngine,
  sendBinary: SendBinary,
  getUserData: (request: GetUserDataRequest) => Promise<GetUserDataResponse>
): NetworkApi {
  const core = coreOf(engine)
  const identities = components.NetworkEntity(engine)
  const lists = components.SyncComponents(engine)
  const links = components.NetworkParent(engine)
  const myProfile = {} as IProfile
  const { state, parents, joining } = new Room(engine, sendBinary, myProfile)
  const { entities } = state

  const identified = getUserData({}).then(({ data }) => {
    if (!data?.userId) throw new Error('The host gave no user id, so only entities with a fixed id can be shared.')
    Object.assign(myProfile, { networkId: componentNumberFromName(data.userId), userId: data.userId })
  })
  core.faults.watch(identified, '@dcl/sdk/network')

  function checkedList(componentIds: number[]): number[] {
    if (!Array.isArray(componentIds) || !componentIds.every(Number.isInteger)) {
      throw new Error('syncEntity needs a list of component ids, such as [Transform.componentId].')
    }
    return componentIds.filter((id) => {
      const name = NEVER_SYNCED.get(id)
      if (name)
        core.faults.warn(name, `${name} cannot be synced, since each player has their own. Take it off the list.`)
      return !name
    })
  }

  function identityFor(entity: Entity, fixedId: number | undefined): { networkId: number; entityId: number } {
    if (fixedId === undefined) {
      if (myProfile.userId) return entities.unusedIdentity(myProfile.networkId, entity)
      throw new Error('syncEntity was called before the player was known. Call it inside main(), or later.')
    }
    if (fixedId !== fixedId >>> 0)
      throw new Error(`The id ${fixedId} cannot name a synced entity. Use a whole number from 0 up.`)
    const holder = entities.find({ networkId: 0, entityId: fixedId })
    if (holder?.isOwn && holder.entity !== entity && !core.isDead(holder.entity)) {
      throw new Error(`The id ${fixedId} is already that of entity ${holder.entity}. Give each synced entity its own.`)
    }
    return { networkId: 0, entityId: fixedId }
  }

  function syncEntity(entity: Entity, given: number[], fixedId?: number): void {
    const componentIds = checkedList(given)
    if (core.isDead(entity)) return
    const shared = entities.byEntity.get(entity)
    if (!shared || (fixedId !== undefined && (shared.networkId !== 0 || shared.entityId !== fixedId))) {
      const identity = identityFor(entity, fixedId)
      if (shared) state.unshare(shared)
      state.share(entity, identity)
      identities.createOrReplace(entity, { ...identity, entityId: identity.entityId as Entity })
    }
    if (lists.getOrNull(entity)?.componentIds.join() !== componentIds.join())
      lists.createOrReplace(entity, { componentIds })
  }

  function getParent(child: Entity): Entity | undefined {
    const link = links.getOrNull(child)
    return link ? entities.find(link)?.entity : undefined
  }

  function getChildren(parent: Entity): Entity[] {
    return Array.from(engine.getEntitiesWith(links), ([child]) => child).filter((child) => getParent(child) === parent)
  }

  return {
    myProfile,
    isStateSyncronized: () => joining.hasState,
    syncEntity,
    getParent,
    getChildren,
    getFirstChild: (parent) => getChildren(parent)[0],
    parentEntity(entity, parent) {
      const shared = entities.byEntity.get(parent)
      if (!shared) throw new Error(`The parent, entity ${parent}, is not synced. Call syncEntity on it first.`)
      links.createOrReplace(entity, { networkId: shared.networkId, entityId: shared.entityId as Entity })
      parents.set(entity, parent)
    },
    removeParent(entity) {
      if (links.deleteFrom(entity)) parents.set(entity, undefined)
    }
  }
}
