import type { AuthIdentity } from '@dcl/crypto'
import type { Internet } from '../internet.js'

const VALID_MINUTES = 60 * 24 * 365
const METADATA = JSON.stringify({ signer: 'decentraland-kernel-scene', isGuest: true })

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
  return async ({ method, url }) => {
    const { Authenticator } = await import('@dcl/crypto')
    const timestamp = String(Date.now())
    const payload = [method, new URL(url).pathname, timestamp, METADATA].join(':').toLowerCase()
    const chain = Authenticator.signPayload(await (identity ??= throwAwayIdentity()), payload)
    return {
      ...Object.fromEntries(chain.map((link, i) => [`x-identity-auth-chain-${i}`, JSON.stringify(link)])),
      'x-identity-timestamp': timestamp,
      'x-identity-metadata': METADATA
    }
  }
}
