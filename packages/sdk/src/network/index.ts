/** `@dcl/sdk/network`: entities that all players in the scene share. */
import { engine } from '@diorama/ecs'
import { sendBinary } from '~system/CommunicationsController'
import { getUserData } from '~system/UserIdentity'
import { addSyncTransport } from './message-bus-sync.js'

export const {
  myProfile,
  isStateSyncronized,
  syncEntity,
  parentEntity,
  removeParent,
  getParent,
  getChildren,
  getFirstChild
} = addSyncTransport(engine, sendBinary, getUserData)
