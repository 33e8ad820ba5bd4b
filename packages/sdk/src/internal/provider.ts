import type { Untyped } from '@diorama/ecs/internal'

export type RPCSendableMessage = { jsonrpc: '2.0'; id: number; method: string; params: Untyped[] }
export type MessageDict = Record<string, string>
export type SendAsyncRequest = { id: number; method: string; jsonParams: string }
export type SendAsyncResponse = { jsonAnyResponse: string }
export type SendAsyncType = (request: SendAsyncRequest) => Promise<SendAsyncResponse>

type Callback = (error: Error | null, result?: Untyped) => void

export function getEthereumProvider(ask: SendAsyncType): {
  /** @deprecated Use `sendAsync`. */
  send(message: RPCSendableMessage, callback?: Callback): void
  sendAsync(message: RPCSendableMessage, callback: Callback): void
} {
  function sendAsync({ id, method, params }: RPCSendableMessage, callback?: Callback): void {
    if (typeof callback !== 'function') throw new Error(`The wallet answers ${method} later. Pass a callback.`)
    ask({ id, method, jsonParams: JSON.stringify(params) })
      .then(({ jsonAnyResponse }) => JSON.parse(jsonAnyResponse) as unknown)
      .then((result) => callback(null, result), callback)
  }
  return { send: sendAsync, sendAsync }
}
