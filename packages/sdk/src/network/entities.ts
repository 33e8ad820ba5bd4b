/** `@dcl/sdk/network/entities` and `utils`: `syncEntity` and its companions, for an engine that the caller names. */
import { type Entity, type IEngine, engine as sceneEngine } from '@diorama/ecs'
import * as components from '@diorama/ecs/components'
import { coreOf } from '@diorama/ecs/internal'
import {
  connectedApis,
  createNetworkApi,
  type GetUserData,
  type IProfile,
  keepsIdentity,
  loadProfile,
  type NetworkApi
} from './api.js'

export type SyncEntity = NetworkApi['syncEntity']
type EntityUtils = Omit<NetworkApi, 'myProfile' | 'isStateSyncronized'>

/** Only marks entities with components. A transport of the type `network` does the sharing. */
function markingApi(engine: IEngine, profile: IProfile): NetworkApi {
  const identities = components.NetworkEntity(engine)
  const transforms = components.Transform(engine)
  return createNetworkApi(engine, profile, {
    parents: { set: (child, parent) => void (transforms.getOrCreateMutable(child).parent = parent ?? (0 as Entity)) },
    hasState: () => true,
    identityOf: (entity) => identities.getOrNull(entity) ?? undefined,
    find({ networkId, entityId }) {
      for (const [entity, identity] of engine.getEntitiesWith(identities))
        if (identity.networkId === networkId && identity.entityId === entityId) return { entity, isOwn: true }
    },
    share(entity, fixedId) {
      if (keepsIdentity(identities.getOrNull(entity) ?? undefined, fixedId)) return
      return { networkId: fixedId === undefined ? profile.networkId : 0, entityId: fixedId ?? entity }
    }
  })
}

/** For an engine that is connected to a room already, these are that room's functions. */
export function entityUtils(engine: IEngine, profile: IProfile): EntityUtils {
  return (coreOf(engine).network && connectedApis.get(engine)) ?? markingApi(engine, profile)
}

/** Fills in `profile` once the host has said who the player is. */
export function fetchProfile(profile: IProfile, getUserData: GetUserData): void {
  loadProfile(sceneEngine, getUserData, profile)
}
