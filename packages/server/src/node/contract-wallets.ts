/** Lets `@dcl/crypto` ask a contract wallet whether a signature is its own (EIP-1271), through an Ethereum node. */

interface RpcRequest {
  method: string
}

const TIMEOUT_MS = 4000
/** Anyone can claim to be a contract wallet, and the node's operator may charge for each call. */
const MAX_OPEN_CALLS = 8

export class ContractWallets {
  private openCalls = 0

  /** `url` is the node's JSON-RPC address. It often holds a key, so no message names it. */
  constructor(private readonly url: string) {}

  /** This is the interface of a provider of `eth-connect`. */
  sendAsync(request: RpcRequest, callback: (error: Error | null, response?: unknown) => void): void {
    this.call(request).then((response) => callback(null, response), callback)
  }

  private async call(request: RpcRequest): Promise<unknown> {
    // After a no, the library would search the chain for an earlier block, with dozens of calls.
    if (request.method !== 'eth_call') throw new Error('Only the present owner of a wallet counts.')
    if (this.openCalls >= MAX_OPEN_CALLS) throw new Error('Too many contract wallets are being checked.')
    this.openCalls++
    try {
      const response = await fetch(this.url, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify(request),
        signal: AbortSignal.timeout(TIMEOUT_MS)
      })
      return await response.json()
    } finally {
      this.openCalls--
    }
  }
}
