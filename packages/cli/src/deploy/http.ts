/** Requests to a content server. `fetch` is not used, since it cannot say how much of an upload has left. */
import { request as httpRequest, type OutgoingHttpHeaders } from 'node:http'
import { request as httpsRequest } from 'node:https'
import { Readable } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import { setTimeout } from 'node:timers/promises'
import { gunzipSync } from 'node:zlib'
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

  /** A catalyst takes no other entity on a deployment's parcels for 20 seconds. */
  get isRateLimit(): boolean {
    return /rate limited/i.test(this.reason)
  }

  get mayPass(): boolean {
    const { status = 500, reason } = this
    return (
      status >= 500 || [408, 429, 499].includes(status) || this.isRateLimit || /currently being deployed/.test(reason)
    )
  }

  /** Whether the server may have done what was asked. An error of 500 or over can come from a proxy that gave up. */
  get leavesDoubt(): boolean {
    const { status = 500 } = this
    return status < 400 || status === 408 || status >= 499
  }
}

/** An answer was lost, and the server could not be asked what it had done. Nothing more may be changed then. */
export class UnknownOutcome extends ServerFault {
  constructor(lost: ServerFault) {
    super(lost.status, `${lost.reason} The server may have done it all the same, and does not say.`)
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
/** Three such waits outlast a catalyst's 20 seconds. */
const RATE_LIMIT_DELAY_MS = 7000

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

/** Resolves to the answer's bytes. It rejects only with a ServerFault. */
export async function download(
  url: URL,
  { method = 'GET', headers, body = [], onProgress }: Request = {}
): Promise<Buffer> {
  const size = body.reduce((sum, part) => sum + part.length, 0)
  const { status, answer } = await new Promise<{ status: number; answer: Buffer }>((resolve, reject) => {
    const options = {
      method,
      agent: false,
      timeout: SILENCE_MS,
      headers: { 'user-agent': 'diorama', 'content-length': size, ...headers }
    }
    const request = (url.protocol === 'https:' ? httpsRequest : httpRequest)(url, options, (response) =>
      buffer(response)
        // A server sends a file as it has stored it, whatever the request accepts.
        .then((bytes) => (response.headers['content-encoding'] === 'gzip' ? gunzipSync(bytes) : bytes))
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
  if (status >= 300) throw new ServerFault(status, reasonIn(String(answer), status))
  return answer
}

/** Resolves to the answer's JSON. It rejects only with a ServerFault. */
export async function ask(url: URL, request?: Request): Promise<unknown> {
  const answer = String(await download(url, request))
  try {
    return answer ? JSON.parse(answer) : {}
  } catch {
    throw new ServerFault(200, 'Its answer is not JSON.')
  }
}

export async function withRetries<T>(attempt: () => Promise<T>): Promise<T> {
  for (const delayMs of RETRY_DELAYS_MS) {
    try {
      return await attempt()
    } catch (error) {
      if (!(error instanceof ServerFault && error.mayPass) || error instanceof UnknownOutcome) throw error
      console.error('  %s Trying again.', error.reason)
      await setTimeout(error.isRateLimit ? RATE_LIMIT_DELAY_MS : delayMs)
    }
  }
  return attempt()
}

/**
 * Makes a change on a server. Once an answer has been lost, no later failure is believed until `hasHappened` has asked
 * the server: the lost request may have worked, or may still be at work, and be the reason why its repeat is refused.
 */
export function changeOnServer(attempt: () => Promise<unknown>, hasHappened: () => Promise<boolean>): Promise<void> {
  let isInDoubt = false
  return withRetries(async () => {
    try {
      await attempt()
    } catch (error) {
      if (!(error instanceof ServerFault)) throw error
      isInDoubt ||= error.leavesDoubt
      if (!isInDoubt || !(await hasHappened().catch(() => Promise.reject(new UnknownOutcome(error))))) throw error
      console.error('  %s The server has done it all the same.', error.reason)
    }
  })
}
