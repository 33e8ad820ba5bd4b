/** Streams a published file, or a range of it, at the pace at which it is read. */
import type { IncomingMessage, ServerResponse } from 'node:http'
import { pipeline } from 'node:stream/promises'
import { failure } from '../../http.js'
import parseRange from 'range-parser'
import { send } from '../http/requests.js'
import { CONTENT_ID, type VersionStore } from './version-store.js'

/** A download of which nothing is read for this long is ended. */
const STALLED_MS = 60_000

export async function sendContent(
  versions: VersionStore,
  id: string,
  request: IncomingMessage,
  response: ServerResponse
): Promise<void> {
  const size = CONTENT_ID.test(id) ? await versions.sizeOf(id) : undefined
  if (size === undefined) return send(response, failure(404, 'No published scene has that file.'))
  const ranges = parseRange(size, request.headers.range ?? '')
  if (ranges === -1) return void response.writeHead(416, { 'content-range': `bytes */${size}` }).end()
  const range = ranges !== -2 && ranges.length === 1 ? ranges[0] : undefined
  const [start, end] = range ? [range.start, range.end + 1] : [0, size]
  response.writeHead(range ? 206 : 200, {
    'content-type': 'application/octet-stream',
    'content-length': end - start,
    'content-security-policy': 'sandbox',
    'cache-control': 'public, max-age=31536000, immutable',
    'accept-ranges': 'bytes',
    ...(range && { 'content-range': `bytes ${range.start}-${range.end}/${size}` })
  })
  if (request.method === 'HEAD' || start === end) return void response.end()
  response.setTimeout(STALLED_MS, () => response.destroy())
  await pipeline(versions.read(id, start, end), response)
}
