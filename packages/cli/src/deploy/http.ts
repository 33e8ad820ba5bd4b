/** Requests to a content server. `fetch` is not used, since it cannot say how much of an upload has left. */
import { request as httpRequest, type OutgoingHttpHeaders } from 'node:http'
import { request as httpsRequest } from 'node:https'
import { Readable } from 'node:stream'
import { text } from 'node:stream/consumers'
import { setTimeout } from 'node:timers/promises'
import { ProjectError } from '@diorama/build'
import { plainText } from './terminal.js'

/** The server said no, or with no status, did not answer. */
export class ServerFault extends ProjectError {
  constructor(
    readonly status: number | undefined,
    /** In the server's own words. */
    readonly reason: string
  ) {
    super(reason)
  }

  get mayPass(): boolean {
    const { status = 500, reason } = this
    return status >= 500 || status === 408 || status === 429 || /currently being deployed/.test(reason)
  }
}

interface Request {
  method?: string
  headers?: OutgoingHttpHeaders
  body?: Uint8Array[]
  onProgress?(share: number): void
}

/** How long a connection may be silent. A server checks and stores a whole scene before it answers. */
const SILENCE_MS = 300_000
const PIECE_BYTES = 64 * 1024
const RETRY_DELAYS_MS = [500, 2000, 5000]

/** A catalyst gives `errors`, and a Worlds server `message`. */
function reasonIn(body: string, status: number): string {
  try {
    const { errors, message, error } = JSON.parse(body)
    if (errors ?? message ?? error) return plainText([errors ?? message ?? error].flat().join(' '))
  } catch {
    // A proxy answers with a page of its own.
  }
  return `It answered with the status ${status}.`
}

function* piecesOf(body: Uint8Array[], onSent: (bytes: number) => void): Iterable<Uint8Array> {
  let sent = 0
  for (const part of body) {
    for (let at = 0; at < part.length; at += PIECE_BYTES) {
      const piece = part.subarray(at, at + PIECE_BYTES)
      yield piece
      onSent((sent += piece.length))
    }
  }
}

/** Resolves to the answer's JSON. It rejects only with a ServerFault. */
export async function ask(
  url: URL,
  { method = 'GET', headers, body = [], onProgress }: Request = {}
): Promise<unknown> {
  const size = body.reduce((sum, part) => sum + part.length, 0)
  const { status, answer } = await new Promise<{ status: number; answer: string }>((resolve, reject) => {
    const options = {
      method,
      agent: false,
      timeout: SILENCE_MS,
      headers: { 'user-agent': 'diorama', 'content-length': size, ...headers }
    }
    const request = (url.protocol === 'https:' ? httpsRequest : httpRequest)(url, options, (response) =>
      text(response)
        .then((answer) => resolve({ status: response.statusCode!, answer }), reject)
        // A server may refuse before it has read all, and the rest need not be sent.
        .finally(() => request.destroy())
    )
    request.on('error', reject).on('timeout', () => request.destroy(new Error('it went silent')))
    Readable.from(
      piecesOf(body, (sent) => onProgress?.(sent / size)),
      { highWaterMark: 1 }
    ).pipe(request)
  }).catch((error: NodeJS.ErrnoException) => {
    throw new ServerFault(undefined, `The connection failed: ${error.message || error.code}.`)
  })
  if (status >= 300) throw new ServerFault(status, reasonIn(answer, status))
  try {
    return answer ? JSON.parse(answer) : {}
  } catch {
    throw new ServerFault(status, 'Its answer is not JSON.')
  }
}

export async function withRetries<T>(attempt: () => Promise<T>): Promise<T> {
  for (const delayMs of RETRY_DELAYS_MS) {
    try {
      return await attempt()
    } catch (error) {
      if (!(error instanceof ServerFault && error.mayPass)) throw error
      console.error('  %s Trying again.', error.reason)
      await setTimeout(delayMs)
    }
  }
  return attempt()
}
