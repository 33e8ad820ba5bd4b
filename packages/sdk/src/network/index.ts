/** `@dcl/sdk/network`: what the players in a scene share, among themselves or through its authoritative server. */
import { engine } from '@diorama/ecs'
import { sendBinary } from '~system/CommunicationsController'
import { getUserData } from '~system/UserIdentity'
import { hooks } from '../hooks.js'
import type { NetworkApi } from './api.js'
import { type AuthorityApi, connectAuthority } from './authority/index.js'
import { withoutAuthority } from './authority/absent.js'
import type { Room } from './authority/messages.js'
import { addSyncTransport } from './message-bus-sync.js'
import { isServer } from './role.js'

export { RequestError } from './authority/request-error.js'
export type { EventContext, MessageSchemas, Room, SendOptions } from './authority/messages.js'
export type { RequestOptions, Requests, RequestSchemas } from './authority/requests.js'
export { isServer }

/** The bundler sets this from scene.json, so that a bundle holds one protocol. */
declare const DIORAMA_AUTHORITATIVE: boolean | undefined

const network: NetworkApi & AuthorityApi =
  typeof DIORAMA_AUTHORITATIVE === 'boolean' && DIORAMA_AUTHORITATIVE
    ? connectAuthority(engine, { sendBinary, getUserData, isServer, hooks })
    : { ...addSyncTransport(engine, sendBinary, getUserData), ...withoutAuthority(engine) }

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
  serverTime
} = network

/** The room, under the name that the official SDK's server branch also gives it. */
export const eventBus: Room = /* @__PURE__ */ getRoom()
