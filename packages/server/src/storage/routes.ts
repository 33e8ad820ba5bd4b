/** The storage service's routes, as a function. A scene's `signedFetch`, the admin routes and the command line share it. */
import { answer, failure, type HttpResponse } from '../http.js'
import { checkedKey, isObject, officialEntries, playerScope, toEntry } from './entries.js'
import { MAX_VALUE_BYTES, type Page, type Scope, StorageError, type Store } from './store.js'

export interface StorageRequest {
  method: string
  /** With its query, as it was sent. It is not normalised, since `..` is a key like any other. */
  path: string
  body?: string
  /** Only an admin may set variables, clear or import. */
  isAdmin: boolean
}

/** It never rejects. */
export type StorageService = (request: StorageRequest) => Promise<HttpResponse>

export const STORAGE_ROUTE = /^\/(?:(values|env|players|import)|players\/([^/?]+)\/values)(?:\/([^/?]+))?(?:\?(.*))?$/

const DEFAULT_PAGE = 100
const LONGEST_PAGE = 1000

/** Room for a value and for the one that it is expected to replace. A longer body is refused unparsed. */
const MAX_BODY_LENGTH = 4 * MAX_VALUE_BYTES

const DONE = { status: 204, body: '' }

function pageOf(query: URLSearchParams): Page {
  const count = (name: string, fallback: number, most: number): number => {
    const text = query.get(name) ?? String(fallback)
    if (/^\d+$/.test(text) && Number(text) <= most) return Number(text)
    throw new StorageError(400, `The ${name} must be a whole number from 0 to ${most}.`)
  }
  return {
    prefix: checkedKey(query.get('prefix') ?? ''),
    limit: count('limit', DEFAULT_PAGE, LONGEST_PAGE),
    offset: count('offset', 0, 2 ** 31)
  }
}

async function route(store: Store, { method, path, body = '', isAdmin }: StorageRequest): Promise<HttpResponse> {
  const [, root, address, encodedKey, search] = STORAGE_ROUTE.exec(path) ?? []
  const query = new URLSearchParams(search)
  const key = encodedKey && checkedKey(decodeURIComponent(encodedKey))
  const scope: Scope | undefined = address
    ? playerScope(decodeURIComponent(address))
    : ({ values: 'world', env: 'env' } as const)[root]
  if (!isAdmin && (!key || scope === 'env') && method !== 'GET')
    return failure(403, 'Only an admin may set variables, clear or import.')
  if (!isAdmin && body.length > MAX_BODY_LENGTH)
    return failure(
      413,
      `The value takes over ${MAX_BODY_LENGTH} bytes, and the limit is ${MAX_VALUE_BYTES}. Split it over several keys.`
    )

  if (scope && key && method === 'GET') {
    const json = await store.get(scope, key)
    return json === undefined ? failure(404, 'There is no such key.') : { status: 200, body: `{"value":${json}}` }
  }
  if (scope && key && method === 'PUT') {
    const given: unknown = JSON.parse(body)
    const entry = toEntry(scope, key, isObject(given) ? given.value : undefined)
    await store.put([entry])
    return scope === 'env' ? DONE : { status: 200, body: `{"value":${entry.json}}` }
  }
  if (scope && scope !== 'env' && key && method === 'POST') {
    const { value, expected } = Object(JSON.parse(body))
    return answer({ swapped: await store.swap(toEntry(scope, key, value), JSON.stringify(expected)) })
  }
  if (scope && key && method === 'DELETE') return store.delete(scope, key).then(() => DONE)
  if (scope && (scope !== 'env' || isAdmin) && method === 'GET') {
    const page = pageOf(query)
    const { entries, total } = await store.list(scope, page)
    // Variables are often secrets, and a list ends up in terminals and their logs.
    const data = entries.map(
      ({ key, json }) => `{"key":${JSON.stringify(key)}${scope === 'env' ? '' : `,"value":${json}`}}`
    )
    return {
      status: 200,
      body: `{"data":[${data.join()}],"pagination":${JSON.stringify({ offset: page.offset, total })}}`
    }
  }
  if (!key && (scope || root === 'players') && method === 'DELETE') {
    // A key that came out empty in a script must not take all the others with it.
    if (!query.has('confirm')) return failure(400, 'This would delete every value. Add ?confirm to mean it.')
    return answer({ deleted: await store.clear(scope ?? 'players') })
  }
  if (!key && root === 'import' && method === 'POST') {
    const entries = officialEntries(JSON.parse(body))
    await store.put(entries, { keepsOthers: !query.has('overwrite') })
    return answer({ imported: entries.length })
  }
  return failure(405, 'The storage has no such route.')
}

export function createStorageService(store: Store): StorageService {
  return (request) =>
    route(store, request).catch((error: Error) => {
      if (error instanceof StorageError) return failure(error.status, error.message)
      return failure(400, `The request is malformed: ${error.message}.`)
    })
}
