/** Follows a scene's log. After a lost connection it asks again from the line at which it stopped. */
import { once } from 'node:events'
import { get as httpGet, type IncomingMessage } from 'node:http'
import { get as httpsGet } from 'node:https'
import { json } from 'node:stream/consumers'
import { setTimeout } from 'node:timers/promises'
import { ProjectError } from '@diorama/build'
import { escapeControls } from '@diorama/host'
import { serverUrl } from '@diorama/server/connect'
import { createSigner, LOG_POSITION_HEADER, logsHeaders } from '@diorama/server/keys'
import { adminToken, asUsage, UsageError } from '../usage-error.js'
import { LOG_LEVELS } from '../usage/logs.js'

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

interface Options {
  target: string
  retrySeconds: number
  /** An address in lower case. */
  player?: string
  level?: string
}

/** Gives the headers that say who is asking. A signature is good for a minute, so each request needs new ones. */
type Proof = () => Record<string, string>

class Refused extends ProjectError {}

/** The key comes first, so that the token is sent only to a server that needs it. */
function proofsFor(url: URL): Proof[] {
  const key = process.env.DCL_PRIVATE_KEY
  const signer = key ? asUsage(() => createSigner(key)) : undefined
  const proofs: Proof[] = []
  if (signer) proofs.push(() => logsHeaders(signer, url))
  if (process.env.DIORAMA_ADMIN_TOKEN?.trim()) proofs.push(() => ({ authorization: `Bearer ${adminToken()}` }))
  if (proofs.length > 0) return proofs
  throw new UsageError(
    `Set DIORAMA_ADMIN_TOKEN to the server's token, or DCL_PRIVATE_KEY to the key of an address in the "logsPermissions" of scene.json.`
  )
}

function isWanted(line: string, { player, level }: Options): boolean {
  if (!player && !level) return true
  try {
    const fields = JSON.parse(line) as { address?: string; level: string }
    if (player && fields.address?.toLowerCase() !== player) return false
    return !level || LOG_LEVELS.indexOf(fields.level) >= LOG_LEVELS.indexOf(level)
  } catch {
    return false
  }
}

async function open(url: URL, proof: Proof, { log, line }: Position): Promise<IncomingMessage> {
  const headers = { ...proof(), [LOG_POSITION_HEADER]: `${log}:${line}` }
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
  const message = error
    ? escapeControls(String(error))
    : `The target answered ${response.statusCode}, and is no Diorama server.`
  throw REFUSALS.includes(response.statusCode!) ? new Refused(message) : new ProjectError(message)
}

async function openWithAny(url: URL, [proof, ...others]: Proof[], position: Position): Promise<IncomingMessage> {
  try {
    return await open(url, proof, position)
  } catch (first) {
    if (!(first instanceof Refused) || others.length === 0) throw first
    return openWithAny(url, others, position).catch((next: Error) => {
      throw next instanceof Refused ? new Refused(`${first.message}\n${next.message}`) : next
    })
  }
}

/** Prints whole lines until the response ends in any way. `position` moves on with every line, printed or not. */
async function print(response: IncomingMessage, position: Position, options: Options): Promise<void> {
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
        if (isWanted(line, options) && !process.stdout.write(`${escapeControls(line)}\n`))
          await once(process.stdout, 'drain')
      }
    }
  } catch {
    // The caller connects again.
  }
}

export async function logs(options: Options): Promise<void> {
  const { target, retrySeconds } = options
  const url = asUsage(() => serverUrl(`${target.replace(/\/$/, '')}/logs`, 'http'))
  const proofs = proofsFor(url)
  const position = { log: '', line: 0 }
  // A reader such as `head` has had enough. Any other failure means that lines are being lost.
  process.stdout.on('error', ({ code }: NodeJS.ErrnoException) => process.exit(code === 'EPIPE' ? 0 : 1))

  async function reconnect(): Promise<IncomingMessage> {
    for (let [waitMs, waitedMs] = [FIRST_RETRY_MS, 0]; ; waitMs = Math.min(waitMs * 2, LONGEST_RETRY_MS)) {
      await setTimeout(waitMs)
      const from = performance.now()
      try {
        return await openWithAny(url, proofs, position)
      } catch (error) {
        waitedMs += waitMs + performance.now() - from
        if (error instanceof Refused) throw error
        if (waitedMs >= retrySeconds * 1000)
          throw new ProjectError(`Gave up after ${retrySeconds} seconds. ${(error as Error).message}`)
      }
    }
  }

  for (let response = await openWithAny(url, proofs, position); ; response = await reconnect()) {
    await print(response, position, options)
    console.error('The connection was lost. Trying again.')
  }
}
