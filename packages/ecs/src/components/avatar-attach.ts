import * as plain from '../generated/components.js'
import type { PBAvatarAttach } from '../generated/messages.js'
import type { Lww, LwwHost } from './definer.js'

/** Returns `AvatarAttach` for the given engine, and defines it there if need be. */
export function AvatarAttach(engine: LwwHost): Lww<PBAvatarAttach> {
  // World poses find the avatar of an `avatarId` through this.
  plain.PlayerIdentityData(engine)
  return plain.AvatarAttach(engine)
}
