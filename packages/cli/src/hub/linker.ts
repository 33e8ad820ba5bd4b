/**
 * The routes through which the Creator Hub shows a deployment and has its signed-in author sign for it.
 *
 * They need no token, since the Hub has none to give. So they listen on loopback alone, refuse every web page, and send
 * nothing but the one entity that they have shown, under a signature of just that entity.
 */
import { once } from 'node:events'
import {
  createServer,
  type IncomingHttpHeaders,
  type IncomingMessage,
  type Server,
  type ServerResponse
} from 'node:http'
import { json } from 'node:stream/consumers'
import { setTimeout } from 'node:timers/promises'
import { ProjectError } from '@diorama/build'
import type { AuthLink } from '@diorama/crdt'
import { signerOf } from '@diorama/server/keys'
import type { Deployment } from '../deploy/deployment.js'

export interface LinkerOptions {
  deployment: Pick<Deployment, 'sceneJson' | 'files' | 'world'>
  entityId: string
  skipValidations: boolean
  port: number
  /** Sends the entity. It rejects with a reason that the author can act on. */
  upload(address: string, authChain: AuthLink[]): Promise<void>
  /** How long an answer may wait for the upload. */
  answerWithinMs?: number
}

/** The Hub gives up on an answer after 30 seconds. */
const ANSWER_WITHIN_MS = 25_000
const MAX_BODY_BYTES = 64 * 1024
const CONTRACT_CHAIN = /^SIGNER,(ECDSA_EIP_1654_SIGNED_ENTITY|ECDSA_EIP_1654_EPHEMERAL,ECDSA_SIGNED_ENTITY)$/

/**
 * The Hub's window is a file, whose origin may be sent as `null`. So is that of any site's sandboxed frame, but no page
 * can make its browser claim to be Electron. Another site can also point a name of its own at this machine.
 */
function isFromHub({
  host = '',
  origin,
  'user-agent': agent = '',
  'sec-fetch-site': site
}: IncomingHttpHeaders): boolean {
  if (!/^(localhost|127\.0\.0\.1)(:\d+)?$/i.test(host)) return false
  if (/\bElectron\//.test(agent)) return origin === undefined || origin === 'null' || origin === 'file://'
  // A page's request for an image names no origin, and its browser still says that a site has made it.
  return origin === 'file://' || (origin === undefined && site === undefined)
}

async function isSignedBy(address: unknown, chain: unknown, entityId: string): Promise<boolean> {
  if (typeof address !== 'string' || !/^0x[\da-f]{40}$/i.test(address) || !Array.isArray(chain)) return false
  const links = chain.map((link): AuthLink => Object(link))
  if (links.at(-1)?.payload !== entityId || String(links[0].payload).toLowerCase() !== address.toLowerCase())
    return false
  // Only the content server, which has a blockchain node, can check a contract wallet.
  return CONTRACT_CHAIN.test(links.map(({ type }) => type).join()) || (await signerOf(links, [entityId])) !== undefined
}

function infoOf({ deployment: { sceneJson, world }, entityId, skipValidations }: LinkerOptions): object {
  const { title = '', description = '' } = Object(sceneJson.display)
  return {
    baseParcel: sceneJson.scene.base,
    parcels: sceneJson.scene.parcels,
    rootCID: entityId,
    title,
    description,
    isWorld: world !== undefined,
    isPortableExperience: sceneJson.isPortableExperience === true,
    skipValidations,
    debug: false
  }
}

export async function startLinker(options: LinkerOptions): Promise<Server> {
  const { deployment, entityId, port, answerWithinMs = ANSWER_WITHIN_MS } = options
  let uploading: Promise<void> | undefined

  async function deploy(request: IncomingMessage): Promise<[status: number, body: object]> {
    const isSmall = Number(request.headers['content-length']) < MAX_BODY_BYTES
    const { address, authChain } = Object(isSmall ? await json(request).catch(() => {}) : undefined)
    if (!(await isSignedBy(address, authChain, entityId)))
      return [
        400,
        { message: `That is no signature of the entity ${entityId} by that address. Sign in again, and publish again.` }
      ]
    // A request that is repeated joins the upload, and one after a failure starts another.
    uploading ??= options.upload(address.toLowerCase(), authChain).catch((error: unknown) => {
      uploading = undefined
      console.error('%s', (error as Error).message)
      throw error
    })
    // A long upload goes on after the answer. The Hub then follows the deployment on the servers.
    const accepted = setTimeout(answerWithinMs, 202, { ref: false })
    return Promise.race([uploading.then(() => 200), accepted]).then(
      (status) => [status, {}],
      (error: Error) => [400, { message: error.message }]
    )
  }

  async function answer(request: IncomingMessage): Promise<[status: number, body: object]> {
    switch (`${request.method} ${request.url!.split('?')[0]}`) {
      case 'GET /api/info':
        return [200, infoOf(options)]
      case 'GET /api/files':
        return [200, deployment.files.map(({ path, bytes }) => ({ name: path, size: bytes.length }))]
      case 'POST /api/deploy':
        return deploy(request)
      default:
        return [request.method === 'OPTIONS' ? 200 : 404, {}]
    }
  }

  async function handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { origin } = request.headers
    const isAllowed = isFromHub(request.headers)
    const [status, body] = isAllowed
      ? await answer(request)
      : [403, { message: 'These routes are for the Creator Hub.' }]
    const sharing = isAllowed &&
      origin && { 'access-control-allow-origin': origin, 'access-control-allow-headers': 'content-type' }
    const headers = {
      'content-type': 'application/json',
      'cache-control': 'no-store',
      'x-content-type-options': 'nosniff'
    }
    response.writeHead(status, { ...headers, ...sharing }).end(JSON.stringify(body))
  }

  const server = createServer((request, response) => void handle(request, response).catch(() => response.destroy()))
  await once(server.listen(port, '127.0.0.1'), 'listening').catch(({ code }: NodeJS.ErrnoException) => {
    throw new ProjectError(`Cannot listen on port ${port} (${code}). Choose another with --port.`)
  })
  return server
}
