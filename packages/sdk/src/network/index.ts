/** `@dcl/sdk/network`: what the players in a scene share, among themselves or through its authoritative server. */
import { engine } from '@diorama/ecs'
import { currentHost } from '@diorama/ecs/internal'
import { sendBinary } from '~system/CommunicationsController'
import { getUserData } from '~system/UserIdentity'
import { hooks } from '../hooks.js'
import { sendAllowance } from '../internal/send-allowance.js'
import type { NetworkApi } from './api.js'
import { type AuthorityApi, connectAuthority } from './authority/index.js'
import { withoutAuthority } from './authority/absent.js'
import type { Room } from './authority/messaging/messages.js'
import { packing } from './authority/packs.js'
import { addSyncTransport } from './message-bus-sync.js'
import { movePlayer } from './move-player.js'
import { OwnServer } from './own-server/index.js'
import type { SendBinary } from './packets.js'
import { isServer } from './role.js'
import { SendQueue } from './send-queue.js'

export { RequestError } from './authority/messaging/request-error.js'
export type { EventContext, MessageSchemas, Room, SendOptions } from './authority/messaging/messages.js'
export type { RequestOptions, Requests, RequestSchemas } from './authority/messaging/requests.js'
export { isServer }

/** The bundler sets this from scene.json, so that a bundle holds one protocol. */
declare const DIORAMA_AUTHORITATIVE: boolean | undefined
/** The `serverUrl` of scene.json. It is empty if there is none, and the code that dials it is then left out. */
declare const DIORAMA_SERVER_URL: string

function authorityHost(): Parameters<typeof connectAuthority>[1] {
  const host = { sendBinary, getUserData, isServer, hooks, movePlayer }
  // Diorama's own hosts connect a scene to its server themselves, and take all that it sends.
  if (currentHost()) return host
  if (DIORAMA_SERVER_URL && !isServer()) {
    const server = new OwnServer(engine, DIORAMA_SERVER_URL)
    return { ...host, sendBinary: server.sendBinary, watchConnection: (listener) => server.watchConnection(listener) }
  }
  const queue = new SendQueue(sendBinary, sendAllowance, () => (isServer() ? packing : undefined))
  return { ...host, sendBinary: queue.sendBinary, packOnlyFor: (test) => (queue.readsPacks = test) }
}

const sendToPeers = (): SendBinary => (currentHost() ? sendBinary : new SendQueue(sendBinary, sendAllowance).sendBinary)

const network: NetworkApi & AuthorityApi =
  typeof DIORAMA_AUTHORITATIVE === 'boolean' && DIORAMA_AUTHORITATIVE
    ? connectAuthority(engine, authorityHost())
    : { ...addSyncTransport(engine, sendToPeers(), getUserData), ...withoutAuthority(engine) }

export const {
  myProfile,
  isStateSyncronized,
  isStateSyncronized: isStateSynchronized,
  syncEntity,
  parentEntity,
  removeParent,
  getParent,
  getChildren,
  getFirstChild,
  registerMessages,
  getRoom,
  registerRequests,
  serverTime,
  isOutdated,
  onOutdated
} = network

/** The room, under the name that the official SDK's server branch also gives it. */
export const eventBus: Room = /* @__PURE__ */ getRoom()
