/** Opens the storage that a command's flags name, on this machine or behind a server. */
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { ProjectError, readSceneJson } from '@diorama/build'
import { serverUrl } from '@diorama/server/connect'
import { createStorageService, SqliteStore, type StorageService } from '@diorama/server/storage'
import { adminToken, asUsage, UsageError } from '../usage-error.js'
import { type FileFlags, findStorageFile, type Intent } from './storage-files.js'
import { preparedStoragePath } from './storage-place.js'
import { answerIn, RemoteStorage } from './storage-remote.js'

export interface PlaceFlags extends FileFlags {
  target?: string
}

/** The most that a server lists at once. */
const PAGE = 1000

export function remoteStorageAt({ target, data, name }: Partial<PlaceFlags>): RemoteStorage {
  const token = adminToken()
  if (data !== undefined) throw new UsageError('Give --target for a server, or --data for a folder, but not both.')
  if (!token) throw new UsageError("--target needs the server's admin token. Set DIORAMA_ADMIN_TOKEN to it.")
  const url = asUsage(() => serverUrl(target!, 'http'))
  if (name !== undefined) {
    const [, base, nameInTarget = name] = /^(.*?)(?:\/scenes\/([^/]+))?\/?$/.exec(url.pathname)!
    if (nameInTarget !== name) throw new UsageError('--target and --name give different scenes. Leave one out.')
    url.pathname = `${base}/scenes/${encodeURIComponent(name)}`
  }
  return new RemoteStorage(url, token)
}

/** Finds the file, and prepares the place of one that is to be made. */
export function localStorageAt(flags: FileFlags, intent: Intent): string {
  const file = findStorageFile(flags, intent)
  if (existsSync(file)) return file
  if (flags.data === undefined) preparedStoragePath(flags.dir, readSceneJson(flags.dir), undefined)
  else console.error('There is no storage at %s yet, so this makes one.', file)
  return file
}

/** An admin's calls to the routes of one storage. */
export class StorageClient {
  constructor(private readonly service: StorageService) {}

  async ask<T>(method: string, path: string, body?: unknown): Promise<T> {
    return answerIn(await this.service({ method, path, body: JSON.stringify(body), isAdmin: true }))
  }

  async has(path: string): Promise<boolean> {
    return (await this.service({ method: 'GET', path, isAdmin: true })).status !== 404
  }

  /** Prints a line of JSON for each item of a list, no faster than they are read. */
  async printAll(path: string, query: Record<string, string> = {}): Promise<void> {
    for (let after: string | null = ''; after !== null;) {
      const search: URLSearchParams = new URLSearchParams({ ...query, after, limit: String(PAGE) })
      const { data, next } = await this.ask<{ data: object[]; next?: string | null }>('GET', `${path}?${search}`)
      if (next === undefined)
        throw new ProjectError('The server runs an earlier Diorama than this command. Upgrade it.')
      if (!process.stdout.write(data.map((item) => `${JSON.stringify(item)}\n`).join('')))
        await once(process.stdout, 'drain')
      after = next
    }
  }
}

export async function withStorage(
  flags: PlaceFlags,
  intent: Intent,
  work: (storage: StorageClient) => Promise<void>
): Promise<void> {
  if (flags.target !== undefined) return work(new StorageClient(remoteStorageAt(flags).service))
  // The quota is a server's setting, which a command on its file cannot know.
  const store = new SqliteStore(localStorageAt(flags, intent), { onlyReads: intent === 'read', quotaBytes: Infinity })
  await work(new StorageClient(createStorageService(store))).finally(() => store.close())
}
