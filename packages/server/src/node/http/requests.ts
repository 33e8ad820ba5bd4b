import { HttpError } from '../../http.js'
import { createHash, timingSafeEqual } from 'node:crypto'
import type { IncomingMessage, ServerResponse } from 'node:http'

const MAX_BODY_BYTES = 64 * 1024 * 1024

export function send(
  response: ServerResponse,
  { status, body }: { status: number; body: string | Uint8Array },
  type = 'application/json'
): void {
  const headers = { 'content-type': type, 'cache-control': 'no-store', 'x-content-type-options': 'nosniff' }
  response.writeHead(status, headers).end(body)
}

/** Throws an HttpError unless the request has the admin token. */
export function checkAdmin(request: IncomingMessage, token: string | undefined): void {
  if (!token) throw new HttpError(403, 'This server has no admin token. Start it with DIORAMA_ADMIN_TOKEN set.')
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest()
  if (!timingSafeEqual(digest(request.headers.authorization ?? ''), digest(`Bearer ${token}`)))
    throw new HttpError(401, "The admin token is wrong or missing. Set DIORAMA_ADMIN_TOKEN to the server's.")
}

/** Reads the body of a request that has the admin token. */
export async function adminBody(request: IncomingMessage, token: string | undefined): Promise<Buffer> {
  checkAdmin(request, token)
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of request) if ((size += chunk.length) <= MAX_BODY_BYTES) chunks.push(chunk)
  if (size > MAX_BODY_BYTES) throw new HttpError(413, `The body is over the limit of ${MAX_BODY_BYTES} bytes.`)
  return Buffer.concat(chunks)
}
