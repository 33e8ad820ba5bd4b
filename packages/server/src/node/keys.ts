/** Signing with a private key, and checking what was signed, by the auth chains of `@dcl/crypto`. */
import { createECDH, randomBytes } from 'node:crypto'
import { type AuthChain, Authenticator, AuthLinkType } from '@dcl/crypto'
import { computeAddress } from '@dcl/crypto/dist/crypto.js'
import type { AuthLink } from '@diorama/crdt'
import type { ContractWallets } from './contract-wallets.js'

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
const SHAPES = [
  [SIGNER, ECDSA_PERSONAL_SIGNED_ENTITY].join(),
  [SIGNER, ECDSA_PERSONAL_EPHEMERAL, ECDSA_PERSONAL_SIGNED_ENTITY].join()
]
/** Only a blockchain node can check these. */
const CONTRACT_SHAPES = [
  [SIGNER, AuthLinkType.ECDSA_EIP_1654_SIGNED_ENTITY].join(),
  [SIGNER, AuthLinkType.ECDSA_EIP_1654_EPHEMERAL, ECDSA_PERSONAL_SIGNED_ENTITY].join()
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
export async function signerOf(
  chain: unknown,
  texts: string[],
  wallets?: ContractWallets
): Promise<string | undefined> {
  try {
    const links = chain as AuthChain
    const text = links.at(-1)!.payload
    const address = links[0].payload.toLowerCase()
    const shapes = wallets ? [...SHAPES, ...CONTRACT_SHAPES] : SHAPES
    if (!shapes.includes(links.map(({ type }) => type).join()) || !texts.includes(text)) return
    const { ok } = await Authenticator.validateSignature(text, links, wallets ?? null)
    return ok && /^0x[0-9a-f]{40}$/.test(address) ? address : undefined
  } catch {
    return
  }
}

/** What a signed request signs (ADR-44), before it is put into lower case. */
export const requestText = (method: string, path: string, timestamp: string, metadata: string): string =>
  [method.toLowerCase(), path.toLowerCase(), timestamp, metadata].join(':')

/** The headers of a signed request. */
export function signRequest(signer: Signer, method: string, url: URL, metadata: object = {}): Record<string, string> {
  const timestamp = String(Date.now())
  const json = JSON.stringify(metadata)
  const chain = signer.sign(requestText(method, url.pathname, timestamp, json).toLowerCase())
  return {
    ...Object.fromEntries(chain.map((link, i) => [`x-identity-auth-chain-${i}`, JSON.stringify(link)])),
    'x-identity-timestamp': timestamp,
    'x-identity-metadata': json
  }
}

/** The headers of a request for a scene's logs. */
export const logsHeaders = (signer: Signer, url: URL): Record<string, string> =>
  signRequest(signer, 'GET', url, { intent: LOGS_INTENT, place: url.host + url.pathname })
