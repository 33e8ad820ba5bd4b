import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { isFile, ProjectError, readJson, readSceneJson, storagePathOf } from '@diorama/build'
import { serverUrl } from '@diorama/server/connect'
import { createStorageService, type Entry, officialFile, SqliteStore, type HttpResponse } from '@diorama/server/storage'
import { adminToken, asUsage, UsageError } from '../usage-error.js'
import { OFFICIAL_STORAGE, preparedStoragePath, remoteStorage } from './storage-place.js'

interface Place {
  dir: string
  data?: string
  target?: string
}

interface Options extends Place {
  value?: string
  json?: boolean
  address?: string
  confirm?: boolean
}

export type ScopeName = 'scene' | 'player' | 'env'
export type Action = 'get' | 'list' | 'set' | 'delete' | 'clear'

/** This many of the largest values fit one list. */
const PAGE = 64
/** Well under what one request may hold, though escapes can make JSON longer. */
const BATCH_CHARACTERS = 4_000_000
const ADDRESS = /^0x[\da-f]{40}$/i

async function call({ dir, data, target }: Place, method: string, path: string, body?: unknown): Promise<HttpResponse> {
  const request = { method, path, body: JSON.stringify(body), isAdmin: true }
  if (target !== undefined) {
    const token = adminToken()
    if (data !== undefined) throw new UsageError('Give --target for a server, or --data for a folder, but not both.')
    if (!token) throw new UsageError("--target needs the server's admin token. Set DIORAMA_ADMIN_TOKEN to it.")
    return remoteStorage(
      asUsage(() => serverUrl(target, 'http')),
      token
    )(request)
  }
  const sceneJson = readSceneJson(dir)
  const file = storagePathOf(dir, sceneJson, data)
  if (['GET', 'DELETE'].includes(method) && !existsSync(file))
    throw new ProjectError(`There is no storage at ${file}. Check --dir and --data, or name a server with --target.`)
  const store = new SqliteStore(preparedStoragePath(dir, sceneJson, data))
  return createStorageService(store)(request).finally(() => store.close())
}

async function ask<T>(place: Place, method: string, path: string, body?: unknown): Promise<T> {
  const response = await call(place, method, path, body)
  let answer: { error?: string } | null = null
  try {
    answer = JSON.parse(response.body || '{}')
  } catch {
    // Told below.
  }
  if (answer && response.status < 300) return answer as T
  const remedy = response.status === 409 ? ' It was kept. Add --overwrite to replace such values.' : ''
  throw new ProjectError(
    (answer?.error ?? `The target answered ${response.status}, and is no Diorama server.`) + remedy
  )
}

function rootOf(scope: ScopeName, action: Action, address: string | undefined): string {
  if (scope !== 'player' && address !== undefined) throw new UsageError('--address goes with "storage player".')
  if (scope !== 'player') return scope === 'env' ? '/env' : '/values'
  if (address === undefined && action === 'clear') return '/players'
  if (!address) throw new UsageError(`Say whose values to ${action}, with --address.`)
  return `/players/${encodeURIComponent(address)}/values`
}

async function list(options: Options, root: string, prefix: string): Promise<void> {
  for (let offset = 0, total = 1; offset < total; offset += PAGE) {
    const query = new URLSearchParams({ prefix, limit: String(PAGE), offset: String(offset) })
    const page = await ask<{ data: object[]; pagination: { total: number } }>(options, 'GET', `${root}?${query}`)
    for (const entry of page.data) console.log('%j', entry)
    total = page.pagination.total
  }
}

function valueOf({ value, json }: Options): unknown {
  if (value === undefined) throw new UsageError('Give the value to set, with --value.')
  try {
    return json ? JSON.parse(value) : value
  } catch {
    throw new UsageError('The value is not JSON. Correct it, or leave --json out to store it as text.')
  }
}

export async function storage(
  scope: ScopeName,
  action: Action,
  key: string | undefined,
  options: Options
): Promise<void> {
  const root = rootOf(scope, action, options.address)
  if (action === 'list') return list(options, root, key ?? '')
  if (action === 'clear') {
    if (key !== undefined) throw new UsageError('"clear" takes no key. To remove one value, use "delete".')
    if (!options.confirm) throw new UsageError('This deletes all of those values for good. Add --confirm to go ahead.')
    const { deleted } = await ask<{ deleted: number }>(options, 'DELETE', `${root}?confirm`)
    return console.log(`Deleted ${deleted}.`)
  }
  if (!key) throw new UsageError(`Name the key to ${action}.`)
  const path = `${root}/${encodeURIComponent(key)}`
  if (action === 'get') {
    const { value } = await ask<{ value: unknown }>(options, 'GET', path)
    return console.log(typeof value === 'string' && !options.json ? '%s' : '%j', value)
  }
  if (action === 'delete') {
    const wasThere = (await call(options, 'GET', path)).status !== 404
    await ask(options, 'DELETE', path)
    return console.log(wasThere ? 'Deleted %j.' : 'There was no %j to delete.', key)
  }
  if (scope === 'env' && /[=\s]/.test(key))
    throw new UsageError(
      `A variable's name has no "=" or space in it. Give the name alone, and the value with --value.`
    )
  if (scope === 'player' && !ADDRESS.test(options.address!))
    console.error("%j is not like a player's address, which is 0x and 40 hex digits.", options.address)
  await ask(options, 'PUT', path, { value: valueOf(options) })
  console.log('Set %j.', key)
}

export function deployEnv(name: string, options: Options & { delete?: boolean }): Promise<void> {
  if ((options.value === undefined) === !options.delete) throw new UsageError('Give either --value or --delete.')
  return storage('env', options.delete ? 'delete' : 'set', name, options)
}

export async function importStorage(
  given: string | undefined,
  options: Place & { overwrite?: boolean }
): Promise<void> {
  const path = given ?? join(options.dir, OFFICIAL_STORAGE)
  if (!isFile(path)) throw new ProjectError(`There is no file ${path}. Give the path of a server-storage.json.`)
  const route = options.overwrite ? '/import?overwrite' : '/import'
  const { imported } = await ask<{ imported: number }>(options, 'POST', route, readJson(path, path).value)
  console.log(`Imported ${imported}.`)
}

/** The file stays as it is, and a second run takes up where a failed one stopped. */
export async function migrateStorage(
  given: string | undefined,
  { dir, data, target, overwrite }: Place & { overwrite?: boolean }
): Promise<void> {
  const file = given ?? storagePathOf(dir, readSceneJson(dir), data)
  if (!isFile(file))
    throw new ProjectError(`There is no storage at ${file}. Check --dir and --data, or give the file's path.`)
  const store = new SqliteStore(file)
  const entries = await store.everything().finally(() => store.close())
  const batches: Entry[][] = [[]]
  let size = 0
  for (const entry of entries) {
    if ((size += entry.scope.length + entry.key.length + entry.json.length) > BATCH_CHARACTERS) {
      batches.push([])
      size = 0
    }
    batches.at(-1)!.push(entry)
  }
  for (const batch of batches)
    await ask({ dir, target }, 'POST', overwrite ? '/import?overwrite' : '/import', officialFile(batch))
  console.log(`Copied ${entries.length}.`)
}
