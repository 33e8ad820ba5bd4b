import { AvatarAttach, engine, PlayerIdentityData, Transform, type TransformType } from '@diorama/ecs'
import { coreOf, currentHost, storeOf } from '@diorama/ecs/internal'
import type { AuthoritySync } from '../network/authority/authority-sync.js'
import { Interest } from '../network/authority/interest/interest.js'
import { type InterestOptions, isDistance } from '../network/authority/interest/interest-rules.js'
import { assertIsServer } from './service.js'

export type { InterestOptions }

/**
 * Sends each player only the synced entities that are near them, and that the rule allows. A later call replaces both.
 *
 * @example
 * ```ts
 * import { isServer } from '@dcl/sdk/network'
 * import { setInterest } from '@dcl/sdk/server'
 *
 * export function main() {
 *   if (isServer()) setInterest({ distance: 40 })
 * }
 * ```
 */
export function setInterest(options: InterestOptions): void {
  assertIsServer('setInterest')
  if (typeof options !== 'object' || options === null)
    throw new Error('setInterest needs an object, such as { distance: 30 }.')
  const { distance, rule, ...others } = options
  const [unknown] = Object.keys(others)
  if (unknown) throw new Error(`setInterest has no option "${unknown}". It takes distance and rule.`)
  if (distance !== undefined && typeof distance !== 'function' && !isDistance(distance))
    throw new Error(
      `The distance of setInterest is ${String(distance)}. Give a number of metres from 0 up, or a function.`
    )
  if (rule !== undefined && typeof rule !== 'function')
    throw new Error('The rule of setInterest must be a function of an entity and an address.')

  const sync = coreOf(engine).network as AuthoritySync | undefined
  if (!sync?.server)
    throw new Error("setInterest found nothing that is synced. Import '@dcl/sdk/network' before calling it.")
  const stores = {
    transforms: storeOf<TransformType>(Transform),
    attachments: storeOf(AvatarAttach),
    players: storeOf(PlayerIdentityData)
  }
  const { state, server } = sync
  const interest = (state.audiences ??= new Interest(state, stores, server.post, currentHost()?.server)) as Interest
  interest.rules.set({ distance, rule })
}
