import { currentHost } from '@diorama/ecs/internal'
import { roleKnown } from '../network/role.js'

/**
 * Runs the top level of an authoritative scene once `isServer()` is right, and returns what the start must wait for. A
 * Diorama host has said which role the scene has before any code runs. Any other host must be asked.
 */
export function loadWhenRoleIsKnown(load: () => void): Promise<void> | void {
  return currentHost() ? load() : roleKnown.then(load)
}
