/** What the bundler writes at the end of an authoritative scene's bundle, for its server to read. */

/** The functions with which a player's own scene moves them. */
export const MOVING_FUNCTIONS = [
  'movePlayerTo',
  'applyImpulseToPlayer',
  'applyKnockbackToPlayer',
  'applyForceToPlayer',
  'applyForceToPlayerForDuration',
  'applyRepulsionForceToPlayer'
] as const

/** It opens a line, which goes on with those of them that the code uses, between commas. */
export const MOVES_MARK = '//# dioramaMoves='
