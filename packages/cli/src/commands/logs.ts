/** Follows a scene's log. After a lost connection it asks again from the line at which it stopped. */
import { once } from 'node:events'
import { get as httpGet, type IncomingMessage } from 'node:http'
import { get as httpsGet } from 'node:https'
import { json } from 'node:stream/consumers'
import { setTimeout } from 'node:timers/promises'
import { ProjectError } from '@diorama/build'
import { serverUrl } from '@diorama/server/connect'
import { createSigner, LOG_POSITION_HEADER, logsHeaders, type Signer } from '@diorama/server/keys'
import { asUsage, UsageError } from '../usage-error.js'

/** The server sends an empty line every 15 seconds. */
const SILENCE_MS = 60_000
const FIRST_RETRY_MS = 250
const LONGEST_RETRY_MS = 5000
const REFUSALS = [401, 403]

/** A place in the server's log: the log's id, and the number of the next line. */
interface Position {
  log: string
  line: number
}

class Refused extends ProjectError {}

async function open(url: URL, signer: Signer, { log, line }: Position): Promise<IncomingMessage> {
  const headers = { ...logsHeaders(signer, url), [LOG_POSITION_HEADER]: `${log}:${line}` }
  const request = (url.protocol === 'https:' ? httpsGet : httpGet)(url, { headers, agent: false, timeout: SILENCE_MS })
  request.on('timeout', () => request.destroy(new Error('it went silent'))).on('error', () => {})
  const [response] = (await once(request, 'response').catch((error: NodeJS.ErrnoException) => {
    throw new ProjectError(
      `Cannot reach ${url}: ${error.message || error.code}. Check --target, and that the server runs.`
    )
  })) as [IncomingMessage]
  // A server that gives no position sends no empty lines either.
  if (!response.headers[LOG_POSITION_HEADER]) request.setTimeout(0)
  if (response.statusCode === 200) return response
  const { error } = Object(await json(response).catch(() => undefined)) as { error?: string }
  const message = error ?? `The target answered ${response.statusCode}, and is no Diorama server.`
  throw REFUSALS.includes(response.statusCode!) ? new Refused(message) : new ProjectError(message)
}

/** Prints whole lines until the response ends in any way, and moves `position` on. */
async function print(response: IncomingMessage, position: Position): Promise<void> {
  const [log, first = 0] = String(response.headers[LOG_POSITION_HEADER] ?? '').split(':')
  const missed = log === position.log ? Number(first) - position.line : 0
  if (missed > 0) console.error(`${missed} lines were missed.`)
  Object.assign(position, { log, line: Number(first) })
  let unfinished = ''
  try {
    for await (const text of response.setEncoding('utf8')) {
      const lines = (unfinished + text).split('\n')
      unfinished = lines.pop()!
      for (const line of lines.filter(Boolean)) {
        position.line++
        if (!process.stdout.write(`${line}\n`)) await once(process.stdout, 'drain')
      }
    }
  } catch {
    // The caller connects again.
  }
}

export async function logs({ target, retrySeconds }: { target: string; retrySeconds: number }): Promise<void> {
  const key = process.env.DCL_PRIVATE_KEY
  if (!key) throw new UsageError('Set DCL_PRIVATE_KEY to the key of an address in the "logsPermissions" of scene.json.')
  const signer = asUsage(() => createSigner(key))
  const url = asUsage(() => serverUrl(`${target.replace(/\/$/, '')}/logs`, 'http'))
  const position = { log: '', line: 0 }
  // A reader such as `head` has had enough. Any other failure means that lines are being lost.
  process.stdout.on('error', ({ code }: NodeJS.ErrnoException) => process.exit(code === 'EPIPE' ? 0 : 1))

  async function reconnect(): Promise<IncomingMessage> {
    for (let [waitMs, waitedMs] = [FIRST_RETRY_MS, 0]; ; waitMs = Math.min(waitMs * 2, LONGEST_RETRY_MS)) {
      await setTimeout(waitMs)
      const from = performance.now()
      try {
        return await open(url, signer, position)
      } catch (error) {
        waitedMs += waitMs + performance.now() - from
        if (error instanceof Refused) throw error
        if (waitedMs >= retrySeconds * 1000)
          throw new ProjectError(`Gave up after ${retrySeconds} seconds. ${(error as Error).message}`)
      }
    }
  }

  for (let response = await open(url, signer, position); ; response = await reconnect()) {
    await print(response, position)
    console.error('The connection was lost. Trying again.')
  }
}
