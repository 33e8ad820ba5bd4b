import type { ContractWallets } from './contract-wallets.js'
import { requestText, signerOf } from './keys.js'

export interface SignedRequest {
  /** In lower case. */
  address: string
  metadata: Record<string, unknown>
  /** Whether it was signed over a minute from now, by this machine's clock. */
  isExpired: boolean
}

const SIGNATURE_LIFE_MS = 60_000

/** Checks the headers of a signed GET (ADR-44) of one of these paths. Nothing if they prove no such request. */
export async function readSignedHeaders(
  given: Record<string, unknown>,
  paths: string[],
  wallets?: ContractWallets
): Promise<SignedRequest | undefined> {
  const headers = new Map(Object.entries(given).map(([name, value]) => [name.toLowerCase(), value]))
  try {
    const [timestamp, metadata] = ['timestamp', 'metadata'].map((name) => String(headers.get(`x-identity-${name}`)))
    if (!/^\d+$/.test(timestamp)) return
    const links = [0, 1, 2].flatMap((i) => headers.get(`x-identity-auth-chain-${i}`) ?? [])
    // Some signers put the metadata into lower case, and some leave it as it is.
    const texts = paths
      .map((path) => requestText('GET', path, timestamp, metadata))
      .flatMap((text) => [text, text.toLowerCase()])
    const address = await signerOf(
      links.map((link) => JSON.parse(String(link))),
      texts,
      wallets
    )
    const isExpired = Math.abs(Date.now() - Number(timestamp)) >= SIGNATURE_LIFE_MS
    return address === undefined ? undefined : { address, metadata: Object(JSON.parse(metadata)), isExpired }
  } catch {
    return
  }
}
