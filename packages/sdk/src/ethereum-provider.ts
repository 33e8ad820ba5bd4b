/** `@dcl/sdk/ethereum-provider`: the player's wallet, for libraries such as eth-connect. */
import { sendAsync } from '~system/EthereumController'
import { getEthereumProvider } from './internal/provider.js'
import { polyfillTextEncoder } from './text-codec.js'

export type { RPCSendableMessage } from './internal/provider.js'

export function createEthereumProvider(): ReturnType<typeof getEthereumProvider> {
  // Wallet libraries expect these globals.
  polyfillTextEncoder()
  return getEthereumProvider(sendAsync)
}
