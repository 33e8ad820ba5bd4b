import { currentHost } from '@diorama/ecs/internal'
import { isServer as askHost } from '~system/EngineApi'

let isKnownServer = currentHost()?.server !== undefined

/** Resolves before `main()` runs. A Diorama host has said so already, and an old explorer has no such function. */
export const roleKnown: Promise<unknown> = currentHost()
  ? Promise.resolve()
  : (async () => (isKnownServer = Boolean((await askHost({})).isServer)))().catch(() => {})

/**
 * Tells whether this is the scene's authoritative server, and not a player's copy. Both run the same `main`. On some
 * hosts the answer is not known before `main` runs.
 *
 * @example
 * ```ts
 * import { isServer } from '@dcl/sdk/network'
 *
 * export function main() {
 *   if (isServer()) console.log('This is the server.')
 * }
 * ```
 */
export const isServer = (): boolean => isKnownServer
