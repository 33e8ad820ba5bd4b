import type { IEngine } from '@diorama/ecs'
import {
  createNetworkApi,
  type GetUserData,
  type IProfile,
  keepsIdentity,
  loadProfile,
  type NetworkApi
} from './api.js'
import type { SendBinary } from './packets.js'
import { PeerSync } from './peers/peer-sync.js'

export { AUTH_SERVER_PEER_ID } from './authority/protocol.js'
export type { IProfile, NetworkApi }

/** Connects an engine to the other players, with no server. `@dcl/sdk/network` does this for the scene's own. */
export function addSyncTransport(engine: IEngine, sendBinary: SendBinary, getUserData: GetUserData): NetworkApi {
  const profile = loadProfile(engine, getUserData)
  const { state, parents, joining } = new PeerSync(engine, sendBinary, profile)
  const { entities } = state
  return createNetworkApi(engine, profile, {
    parents,
    hasState: () => joining.hasState,
    find: (identity) => entities.find(identity),
    identityOf: (entity) => entities.byEntity.get(entity),
    share(entity, fixedId) {
      const shared = entities.byEntity.get(entity)
      if (keepsIdentity(shared, fixedId)) return
      const identity =
        fixedId === undefined ? entities.unusedIdentity(profile.networkId, entity) : { networkId: 0, entityId: fixedId }
      if (shared) state.unshare(shared)
      state.share(entity, identity)
      return identity
    }
  })
}
