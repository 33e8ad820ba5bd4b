/** A scene's storage behind a running server. It does not use `fetch`, which would take the key `..` for a step up. */
import { type IncomingMessage, request as httpRequest } from 'node:http'
import { request as httpsRequest } from 'node:https'
import { Readable } from 'node:stream'
import { text } from 'node:stream/consumers'
import { ProjectError } from '@diorama/build'
import {
  type Batches,
  type BulkStore,
  type Entry,
  EXPORT_TYPE,
  type HttpResponse,
  readExport,
  StorageError,
  type StorageRequest,
  writeExport
} from '@diorama/server/storage'

const SILENCE_MS = 60_000
/** A server says nothing while it takes a large import into its storage. */
const IMPORT_SILENCE_MS = 15 * 60_000

/** The JSON of an answer. It throws the server's reason if that is a refusal. */
export function answerIn<T>({ status, body }: HttpResponse): T {
  let answer: { error?: string } | null = null
  try {
    answer = JSON.parse(body || '{}')
  } catch {
    // The error below says that the target is no server of ours.
  }
  if (answer && status < 300) return answer as T
  throw new StorageError(status, answer?.error ?? `The target answered ${status}, and is no Diorama server.`)
}

export class RemoteStorage implements BulkStore {
  constructor(
    private readonly url: URL,
    private readonly token: string
  ) {}

  readonly service = async ({ method, path, body }: StorageRequest): Promise<HttpResponse> =>
    this.read(await this.send(method, path, body))

  async *snapshot({ hasVariables = true } = {}): AsyncGenerator<Entry[]> {
    const response = await this.send('GET', hasVariables ? '/export' : '/export?no-env')
    if (response.statusCode !== 200) answerIn(await this.read(response))
    try {
      yield* readExport(response)
    } catch (error) {
      throw error instanceof StorageError ? error : this.lost(error as Error)
    }
  }

  async load(batches: Batches, { keepsOthers }: { keepsOthers: boolean }): Promise<number> {
    const body = Readable.from(writeExport(batches), { highWaterMark: 1 })
    const response = await this.send('POST', keepsOthers ? '/import' : '/import?overwrite', body)
    // A refusal can come while the rest is still being sent.
    const { socket } = response
    const answer = await this.read(response).finally(() => (body.destroy(), socket.destroy()))
    return answerIn<{ imported: number }>(answer).imported
  }

  private send(method: string, path: string, body?: string | Readable): Promise<IncomingMessage> {
    const { url, token } = this
    const isStream = body instanceof Readable
    const options = {
      method,
      path: url.pathname.replace(/\/$/, '') + path,
      headers: { authorization: `Bearer ${token}`, 'content-type': isStream ? EXPORT_TYPE : 'application/json' },
      timeout: isStream ? IMPORT_SILENCE_MS : SILENCE_MS
    }
    return new Promise((resolve, reject) => {
      const request = (url.protocol === 'https:' ? httpsRequest : httpRequest)(url, options, resolve)
      request.on('timeout', () => request.destroy(new Error('it went silent')))
      request.on('error', (error) => reject(this.lost(error, isStream && request.writableFinished)))
      if (!isStream) return void request.end(body)
      // The server keeps nothing of a request that breaks off.
      body.on('error', (error) => (reject(error), request.destroy())).pipe(request)
    })
  }

  private async read(response: IncomingMessage): Promise<HttpResponse> {
    const body = await text(response).catch((error: Error) => Promise.reject(this.lost(error)))
    return { status: response.statusCode!, body }
  }

  private lost({ message, code }: NodeJS.ErrnoException, isImportSent = false): ProjectError {
    const doubt = isImportSent ? ' It has kept all of the import or none, and running this again does no harm.' : ''
    return new ProjectError(
      `Cannot reach ${this.url}: ${message || code}. Check --target, and that the server runs.${doubt}`
    )
  }
}
