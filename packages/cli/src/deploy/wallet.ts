/**
 * Has a wallet in the author's browser sign for a deployment.
 *
 * The wallet signs once, to let a throw-away key act for it for an hour, as a login to Decentraland does. That key stays
 * in this process. It signs each entity just before it is sent, so no retry and no further scene needs the wallet again.
 */
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { readFile } from 'node:fs/promises'
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { join } from 'node:path'
import { json } from 'node:stream/consumers'
import { Authenticator, getEphemeralSignatureType } from '@dcl/crypto'
import { ProjectError } from '@diorama/build'
import type { AuthLink } from '@diorama/crdt'
import { PAGE_FOLDER } from '@diorama/preview/page-folder'
import { createSigner, type Signer, signerOf } from '@diorama/server/keys'

export interface WalletOptions {
  /** What is about to be done, a line for each thing. The page shows them. */
  summary: string[]
  port?: number
  /** Takes the address of the page, once that can be opened. */
  onReady(url: string): void
}

const KEY_LIFE_MS = 60 * 60_000
const PATIENCE_MS = 15 * 60_000
const MAX_BODY_BYTES = 64 * 1024
const POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; frame-ancestors 'none'"
const FILES = new Map([
  ['', ['wallet.html', 'text/html; charset=utf-8']],
  ['wallet.js', ['wallet.js', 'text/javascript']],
  ['wallet.css', ['wallet.css', 'text/css']]
])

/** Nothing if what the page sent is not that address's signature of the message. */
async function delegatedSigner(sent: unknown, message: string, key: Signer): Promise<Signer | undefined> {
  const { address, signature } = Object(sent)
  if (!/^0x[\da-f]{40}$/i.test(address) || !/^0x[\da-f]+$/i.test(signature)) return
  const delegation = { type: getEphemeralSignatureType(signature), payload: message, signature }
  const sign = (text: string): AuthLink[] => [
    { type: 'SIGNER', payload: address, signature: '' },
    delegation,
    key.sign(text)[1]
  ]
  // Only a catalyst, which has a blockchain node, can check a contract wallet.
  const isContract = delegation.type !== 'ECDSA_EPHEMERAL'
  if (isContract || (await signerOf(sign('check'), ['check']))) return { address: address.toLowerCase(), sign }
}

export async function signerFromWallet({ summary, port = 0, onReady }: WalletOptions): Promise<Signer> {
  const key = createSigner()
  const message = Authenticator.getEphemeralMessage(key.address, new Date(Date.now() + KEY_LIFE_MS))
  // Any page can send requests to this machine. None can guess this path.
  const root = `/${randomUUID()}/`
  let finish!: (outcome: Signer | ProjectError) => void
  const finished = new Promise<Signer | ProjectError>((resolve) => (finish = resolve))

  async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const name = request.url!.startsWith(root) ? request.url!.slice(root.length) : undefined
    const send = (status: number, body: string | Buffer, type = 'application/json'): void =>
      void response
        .writeHead(status, {
          'content-type': type,
          'content-security-policy': POLICY,
          'referrer-policy': 'no-referrer',
          'cache-control': 'no-store'
        })
        .end(body)
    const [file, type] = FILES.get(name!) ?? []
    if (file) return send(200, await readFile(join(PAGE_FOLDER, file)), type)
    if (name === 'request') return send(200, JSON.stringify({ summary, message }))
    if (name === 'cancel' && request.method === 'POST') {
      response.once('close', () =>
        finish(new ProjectError('The deployment was cancelled on the page. Nothing was sent.'))
      )
      return send(200, '{}')
    }
    if (name !== 'signature' || !(Number(request.headers['content-length']) < MAX_BODY_BYTES)) return send(404, '{}')
    const signer = await delegatedSigner(await json(request), message, key)
    if (signer) response.once('close', () => finish(signer))
    send(signer ? 200 : 400, '{}')
  }

  const server = createServer((request, response) => void answer(request, response).catch(() => response.destroy()))
  await once(server.listen(port, '127.0.0.1'), 'listening').catch(({ code }: NodeJS.ErrnoException) => {
    throw new ProjectError(`Cannot listen on port ${port} (${code}). Choose another with --port.`)
  })
  const patience = setTimeout(
    () => finish(new ProjectError('No wallet signed within 15 minutes. Deploy again, or set DCL_PRIVATE_KEY.')),
    PATIENCE_MS
  )
  onReady(`http://127.0.0.1:${(server.address() as AddressInfo).port}${root}`)
  const outcome = await finished
  clearTimeout(patience)
  server.close().closeAllConnections()
  if (outcome instanceof ProjectError) throw outcome
  return outcome
}
