/** Streams a scene's log to the server's admin, and to the addresses that its scene.json names. */
import type { IncomingMessage, ServerResponse } from 'node:http'
import { failure } from '../../http.js'
import type { SupervisedScene } from '../scenes/supervised-scene.js'
import { LOG_POSITION_HEADER, LOGS_INTENT } from '../keys.js'
import { readSignedHeaders } from '../signed-requests.js'
import { adminBody, send } from './requests.js'

const MAX_UNREAD_BYTES = 4 * 1024 * 1024
const MAX_FOLLOWERS = 16
/** Proxies and clients end a response that is silent for a minute or so. */
const KEEP_ALIVE_MS = 15_000

async function readerOf(request: IncomingMessage, hosts: string[]): Promise<string | undefined> {
  const places = hosts.map((host) => host + request.url!.split('?')[0])
  const signed = await readSignedHeaders(
    request.headers,
    places.map((place) => place.slice(place.indexOf('/')))
  )
  const { intent, place } = signed?.metadata ?? {}
  if (signed && !signed.isExpired && intent === LOGS_INTENT && places.includes(place as string)) return signed.address
}

/** A reader who sends a position, even an empty one, also gets an empty line now and then. */
export async function sendLog(
  request: IncomingMessage,
  response: ServerResponse,
  scene: SupervisedScene,
  hosts: string[],
  adminToken: string | undefined
): Promise<void> {
  const { log } = scene
  const reader = await readerOf(request, hosts)
  const isAdmin = !reader && Boolean(request.headers.authorization?.startsWith('Bearer '))
  // This throws unless the token is the right one.
  if (isAdmin) await adminBody(request, adminToken)
  else if (!reader) return send(response, failure(401, 'The signature is missing, wrong or old. Use "diorama logs".'))
  else if (!scene.source)
    return send(response, failure(503, "The scene has not been built yet. The server's own output says why."))
  const mayRead = (): boolean =>
    isAdmin || Boolean(scene.source?.sceneJson.logsPermissions?.some((address) => address.toLowerCase() === reader))
  if (!mayRead()) return send(response, failure(403, `${reader} is not in the "logsPermissions" of scene.json.`))
  if (log.followers.size >= MAX_FOLLOWERS)
    return send(response, failure(503, `${MAX_FOLLOWERS} are following this log, which is the limit. End one of them.`))
  if (response.destroyed) return

  const asked = request.headers[LOG_POSITION_HEADER]
  const { position, lines } = log.recentFrom(String(asked))
  const follower = {
    write(text: string): void {
      if (response.writableLength > MAX_UNREAD_BYTES || !mayRead()) response.destroy()
      else if (!response.writableEnded) response.write(text)
    },
    end: (): void => void response.end()
  }
  response.writeHead(200, {
    'content-type': 'application/x-ndjson',
    'cache-control': 'no-store',
    // nginx would otherwise hold lines back until it has a buffer's worth.
    'x-accel-buffering': 'no',
    [LOG_POSITION_HEADER]: position
  })
  response.flushHeaders()
  follower.write(lines.join(''))
  log.followers.add(follower)
  const keepAlive = asked === undefined ? undefined : setInterval(() => follower.write('\n'), KEEP_ALIVE_MS)
  response.once('close', () => {
    clearInterval(keepAlive)
    log.followers.delete(follower)
  })
}
