/** The headers of a guest's signed request (ADR-44), with the metadata that explorers give a scene's (ADR-289). */
import { sha256 } from '@noble/hashes/sha256'
import { bytesToHex } from '@noble/hashes/utils'
import type { FetchRequest, SigningScene } from './internet.js'

/**
 * Older verifiers put the metadata in lower case before they check the signature, and newer ones take it as it is. With
 * every capital written as a JSON escape, both see the same text, and it still parses to names such as `sceneId`.
 */
const toLowerCaseJson = (value: object): string =>
  JSON.stringify(value).replace(
    /[A-Z\u007f-\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
  )

/** `sign` gives an auth chain that ends in the text. */
export async function signedHeaders(
  { method, url, body }: FetchRequest,
  scene: SigningScene | undefined,
  sign: (text: string) => object[] | Promise<object[]>
): Promise<Record<string, string>> {
  const timestamp = String(Date.now())
  const metadata = toLowerCaseJson({
    ...scene,
    tld: 'org',
    network: 'mainnet',
    isGuest: true,
    signer: 'decentraland-kernel-scene',
    hashPayload: body ? bytesToHex(sha256(body)) : undefined
  })
  const chain = await sign([method, new URL(url).pathname, timestamp, metadata].join(':').toLowerCase())
  return {
    ...Object.fromEntries(chain.map((link, i) => [`x-identity-auth-chain-${i}`, JSON.stringify(link)])),
    'x-identity-timestamp': timestamp,
    'x-identity-metadata': metadata
  }
}
