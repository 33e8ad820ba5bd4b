import type { Entity, IEngine } from '@diorama/ecs'
import { componentNumberFromName } from '@diorama/ecs/internal'
import type { hooks } from '../../hooks.js'
import { createNetworkApi, type GetUserData, isIdTaken, keepsIdentity, loadProfile, type NetworkApi } from '../api.js'
import type { NetworkIdentity } from '../packets.js'
import { type AuthorityHost, AuthoritySync } from './authority-sync.js'
import type { MessageSchemas, Room } from './messaging/messages.js'
import { AUTH_SERVER_PEER_ID } from './protocol.js'
import type { Requests, RequestSchemas } from './messaging/requests.js'

export interface AuthorityApi {
  /**
   * Names the messages between players and the authoritative server, each with its schema. Call it in a file that both
   * import. Every call adds to the one room, and returns it.
   *
   * @example
   * ```ts
   * import { Schemas } from '@dcl/sdk/ecs'
   * import { isServer, registerMessages } from '@dcl/sdk/network'
   *
   * const room = registerMessages({ guess: Schemas.Map({ word: Schemas.String }) })
   * export function main() {
   *   if (isServer()) room.onMessage('guess', ({ word }, { from }) => console.log(from, word))
   *   else room.send('guess', { word: 'lantern' })
   * }
   * ```
   */
  registerMessages<T extends MessageSchemas>(schemas: T): Room<T>
  /** Returns the room that `registerMessages` adds to, for a file that has no handle on it. */
  getRoom<T extends MessageSchemas = MessageSchemas>(): Room<T>
  /**
   * Names the requests that players make of the server, each with the schema of its reply.
   *
   * @example
   * ```ts
   * import { Schemas } from '@dcl/sdk/ecs'
   * import { isServer, registerRequests } from '@dcl/sdk/network'
   *
   * const shop = registerRequests({ price: { request: Schemas.String, reply: Schemas.Int } })
   * export async function main() {
   *   if (isServer()) shop.onRequest('price', (item) => (item === 'sword' ? 30 : 5))
   *   else console.log(await shop.request('price', 'sword'))
   * }
   * ```
   */
  registerRequests<T extends RequestSchemas>(schemas: T): Requests<T>
  /** The server's `Date.now()`. A player has an estimate, from the time that the state has arrived. */
  serverTime(): number
  /**
   * Whether this player's bundle is found to differ from the server's in a synced component, a message or a request.
   * What differs does not cross, so ask the player to reload. It is false on the server.
   */
  isOutdated(): boolean
  /**
   * Calls back at each change of `isOutdated`, and at once if that is true already. It turns false again if the server
   * goes back to a version that fits. Returns a function that stops listening.
   *
   * @example
   * ```ts
   * import { engine, TextShape } from '@dcl/sdk/ecs'
   * import { onOutdated } from '@dcl/sdk/network'
   *
   * const sign = engine.addEntity()
   * onOutdated((isOutdated) => TextShape.createOrReplace(sign, { text: isOutdated ? 'Please reload.' : '' }))
   * ```
   */
  onOutdated(callback: (isOutdated: boolean) => unknown): () => void
}

/** How long players are kept waiting for an async `main`, which may be loading what the state is made from. */
const MAX_START_MS = 3000
/** Ids count up from the time, this many to the millisecond, so that no later run or visit uses one again. */
const IDS_PER_MS = 64

/** Connects an engine to its authoritative server, or makes it that server. */
export function connectAuthority(
  engine: IEngine,
  host: AuthorityHost & { getUserData: GetUserData; hooks: typeof hooks }
): NetworkApi & AuthorityApi {
  const profile = loadProfile(engine, host.getUserData)
  // A server's name is fixed, so it can share entities at the top level of a file.
  if (host.isServer())
    Object.assign(profile, { userId: AUTH_SERVER_PEER_ID, networkId: componentNumberFromName(AUTH_SERVER_PEER_ID) })
  const sync = new AuthoritySync(engine, host)
  const { state, messages, requests } = sync
  let lastId = (Date.now() * IDS_PER_MS) >>> 0
  let networkId: number | undefined

  host.hooks.beforeTick = () => sync.poll()
  const startedAt = Date.now()
  engine.addSystem(
    function open() {
      if (host.hooks.isMainRunning && Date.now() - startedAt < MAX_START_MS) return
      sync.server.isStarting = false
      engine.removeSystem(open)
    },
    undefined,
    '@dcl/sdk/network'
  )

  function add(entity: Entity, identity: NetworkIdentity): void {
    let holder = state.find(identity)
    if (holder && state.core.isDead(holder.entity)) holder = void sync.side.unshare(holder)
    if (holder) sync.side.claim(holder, entity)
    else state.add(entity, identity, true)
  }

  // Editors write NetworkEntity, and never call syncEntity.
  state.identities.watchers.push((entity, identity) => {
    if (state.byEntity.has(entity)) return
    if (!isIdTaken(state.core, entity, sync.client.holderOf(identity), identity.entityId)) add(entity, identity)
  })

  function unusedIdentity(): NetworkIdentity {
    const identity = { networkId: (networkId ??= componentNumberFromName(profile.userId.toLowerCase())), entityId: 0 }
    do identity.entityId = lastId = (lastId + 1) >>> 0
    while (state.find(identity))
    return identity
  }

  function identityOf(entity: Entity): NetworkIdentity | undefined {
    const identity = state.byEntity.get(entity) ?? state.identities.live.get(entity)?.value
    // A copy of an entity, as a smart item makes, has the NetworkEntity of its original and not its identity.
    const holder = identity && !state.byEntity.has(entity) ? sync.client.holderOf(identity) : undefined
    return holder?.isOwn && holder.entity !== entity ? undefined : identity
  }

  return {
    ...createNetworkApi(engine, profile, {
      parents: sync.parents,
      hasState: () => sync.client.hasState,
      find: (identity) => sync.client.holderOf(identity),
      identityOf,
      share(entity, fixedId) {
        const shared = state.byEntity.get(entity)
        if (shared && !shared.isListedHere) {
          shared.isListedHere = true
          // Written again, the list sends the components that the server has been keeping to itself.
          if (host.isServer()) state.lists.markWritten(state.lists.live.get(entity)!)
        }
        if (keepsIdentity(identityOf(entity), fixedId)) return
        if (shared) sync.side.unshare(shared)
        const identity = fixedId === undefined ? unusedIdentity() : { networkId: 0, entityId: fixedId }
        add(entity, identity)
        return identity
      }
    }),
    registerMessages<T extends MessageSchemas>(schemas: T) {
      messages.register(schemas)
      return messages.room as Room<T>
    },
    getRoom: <T extends MessageSchemas>() => messages.room as Room<T>,
    registerRequests<T extends RequestSchemas>(schemas: T) {
      requests.register(schemas)
      return requests.requests as unknown as Requests<T>
    },
    serverTime: () => (host.isServer() ? Date.now() : sync.clock.now()),
    isOutdated: () => sync.shapes.ofServer.isOutdated,
    onOutdated: (callback) => sync.shapes.ofServer.onOutdated(callback)
  }
}
