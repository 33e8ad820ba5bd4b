import type { Internet } from '@diorama/host'

const URN = /^urn:decentraland:([a-z-]+):erc(?:721|1155):(0x[\da-f]{40}):(\d+)$/i
/** Decentraland's proxy of OpenSea, which explorers ask too. */
const SERVICE = 'https://opensea.decentraland.org/api/v2'

/** It goes through the scene's own internet, so a preview that is offline asks nobody. */
export async function pictureOfNft(internet: Internet, urn: string): Promise<string | undefined> {
  const [, chain, contract, token] = URN.exec(urn) ?? []
  if (!chain) return
  try {
    const url = `${SERVICE}/chain/${chain}/contract/${contract}/nfts/${token}`
    const response = await internet.fetch?.({ url, method: 'GET', headers: {} })
    const picture: unknown = JSON.parse(String(response?.body)).nft.image_url
    return typeof picture === 'string' && picture.startsWith('https://') ? picture : undefined
  } catch {
    // The frame then keeps its placeholder.
    return undefined
  }
}
