/** `@dcl/sdk/server`: what only a scene's authoritative server can do. */
import { engine, PlayerIdentityData, type Vector3Type } from '@diorama/ecs'
import { coreOf, currentHost } from '@diorama/ecs/internal'
import type { AuthoritySync } from '../network/authority/authority-sync.js'
import { callService, checkServer, pathPart } from './service.js'

export * from './interest.js'
export * from './moderation.js'
export * from './storage.js'
export * from './stored-players.js'

/** The server's variables: those stored with `diorama deploy-env`, and else those of `.env`. */
export const EnvVar = {
  /** Empty if there is none. For a player it rejects. */
  get: (key: string): Promise<string> =>
    callService(
      { name: 'EnvVar.get', method: 'GET', path: () => `/env/${pathPart(key, 'name')}` },
      ({ value }) => String(value),
      '',
      ''
    )
}

/** Puts a player at a point of the scene. False if no such player is here. */
export async function teleportPlayer(address: string, position: Vector3Type): Promise<boolean> {
  await checkServer('teleportPlayer')
  const server = currentHost()?.server
  if (server) return server.teleport({ address, position })
  // The hosted service cannot move a player, so the player's own scene is asked to.
  const players = Array.from(engine.getEntitiesWith(PlayerIdentityData), ([, each]) => each.address.toLowerCase())
  const sync = coreOf(engine).network as AuthoritySync | undefined
  if (!sync?.askToMove || !players.includes(address.toLowerCase())) return false
  sync.askToMove(address.toLowerCase(), position)
  return true
}
