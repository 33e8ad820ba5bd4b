import type { AuthIdentity } from '@dcl/crypto'
import type { Internet } from '../internet/internet.js'
import { signedHeaders } from '../internet/signed-headers.js'

const VALID_MINUTES = 60 * 24 * 365

async function throwAwayIdentity(): Promise<AuthIdentity> {
  const { Authenticator } = await import('@dcl/crypto')
  const { createUnsafeIdentity } = await import('@dcl/crypto/dist/crypto.js')
  const owner = createUnsafeIdentity()
  return Authenticator.initializeAuthChain(owner.address, createUnsafeIdentity(), VALID_MINUTES, async (message) =>
    Authenticator.createSignature(owner, message)
  )
}

/** Signs requests as a guest does: with a key that is made on first use and kept nowhere. */
export function createGuestSigner(): NonNullable<Internet['sign']> {
  let identity: Promise<AuthIdentity> | undefined
  return (request, scene) =>
    signedHeaders(request, scene, async (text) =>
      (await import('@dcl/crypto')).Authenticator.signPayload(await (identity ??= throwAwayIdentity()), text)
    )
}
