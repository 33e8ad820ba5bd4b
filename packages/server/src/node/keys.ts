import type { AuthLink } from '@diorama/crdt'
/** Signing with a private key, and checking what was signed, by the auth chains of `@dcl/crypto`. */
import { createECDH, randomBytes } from 'node:crypto'
import { type AuthChain, Authenticator, AuthLinkType } from '@dcl/crypto'
import { computeAddress } from '@dcl/crypto/dist/crypto.js'

export interface Signer {
  /** In lower case. */
  address: string
  sign(text: string): AuthLink[]
}

/** The `intent` in the metadata of a signed request for logs. With it, no scene's `signedFetch` can pass for one. */
export const LOGS_INTENT = 'diorama:logs'

/** As `LOG:LINE`. A reader of a log says where to go on from, and the server says where its first line stands. */
export const LOG_POSITION_HEADER = 'x-diorama-log-position'

const { SIGNER, ECDSA_PERSONAL_EPHEMERAL, ECDSA_PERSONAL_SIGNED_ENTITY } = AuthLinkType
/** A contract wallet's chains are left out, as only a blockchain node could check them. */
const SHAPES = [
  [SIGNER, ECDSA_PERSONAL_SIGNED_ENTITY].join(),
  [SIGNER, ECDSA_PERSONAL_EPHEMERAL, ECDSA_PERSONAL_SIGNED_ENTITY].join()
]

/** With no key, it makes one that is kept nowhere. */
export function createSigner(privateKey = randomBytes(32).toString('hex')): Signer {
  const curve = createECDH('secp256k1')
  const digits = /^(?:0x)?([0-9a-f]{64})$/i.exec(String(privateKey).trim())?.[1]
  try {
    curve.setPrivateKey(digits!, 'hex')
  } catch {
    throw new Error('That is not a private key. Give its 64 hexadecimal digits.')
  }
  const address = computeAddress(curve.getPublicKey().subarray(1)).toLowerCase()
  const identity = { address, privateKey: digits!, publicKey: curve.getPublicKey('hex') }
  return {
    address,
    sign: (text) => Authenticator.createSimpleAuthChain(text, address, Authenticator.createSignature(identity, text))
  }
}

/** The lower-case address that signed one of these texts; nothing if the chain proves no such thing. */
export async function signerOf(chain: unknown, texts: string[]): Promise<string | undefined> {
  try {
    const links = chain as AuthChain
    const text = links.at(-1)!.payload
    const address = links[0].payload.toLowerCase()
    if (!SHAPES.includes(links.map(({ type }) => type).join()) || !texts.includes(text)) return
    const { ok } = await Authenticator.validateSignature(text, links, null)
    return ok && /^0x[0-9a-f]{40}$/.test(address) ? address : undefined
  } catch {
    return
  }
}

/** What a signed request signs (ADR-44). */
export const requestText = (method: string, path: string, timestamp: string, metadata: string): string =>
  [method, path, timestamp, metadata].join(':').toLowerCase()

/** The headers of a request for a scene's logs. */
export function logsHeaders(signer: Signer, url: URL): Record<string, string> {
  const timestamp = String(Date.now())
  const metadata = JSON.stringify({ intent: LOGS_INTENT, place: url.host + url.pathname })
  const chain = signer.sign(requestText('GET', url.pathname, timestamp, metadata))
  return {
    ...Object.fromEntries(chain.map((link, i) => [`x-identity-auth-chain-${i}`, JSON.stringify(link)])),
    'x-identity-timestamp': timestamp,
    'x-identity-metadata': metadata
  }
}
