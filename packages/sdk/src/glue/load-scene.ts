import { currentHost } from '@diorama/ecs/internal'
import { hooks } from '../hooks.js'
import { roleKnown } from '../network/role.js'

/**
 * Runs the top level of an authoritative scene once `isServer()` is right, and returns what the start must wait for. A
 * Diorama host has said which role the scene has before any code runs. Any other host must be asked.
 */
export function loadWhenRoleIsKnown(load: () => void): Promise<void> | void {
  if (currentHost()) return load()
  return roleKnown.then(load).catch((error: unknown) => {
    hooks.onLoadFailed?.(error)
    throw error
  })
}
