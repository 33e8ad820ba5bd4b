/** The storage service's routes, as a function. A scene's `signedFetch`, the admin routes and the command line share it. */
import { answer, failure, type HttpResponse, isSwitchedOn } from '../http.js'
import { banEntry, banOf, checkedAddress, plainReason } from './bans.js'
import { checkedKey, isObject, officialEntries, playerScope, toEntry } from './entries.js'
import { MAX_VALUE_BYTES, type Page, type Range, type Scope, StorageError, type Store } from './store.js'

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

export const STORAGE_ROUTE =
  /^\/(?:(values|env|players|import|bans|kick)|players\/([^/?]+)\/values)(?:\/([^/?]+))?(?:\?(.*))?$/

const DEFAULT_PAGE = 100
const LONGEST_PAGE = 1000

/** Room for a value and for the one that it is expected to replace. A longer body is refused unparsed. */
const MAX_BODY_LENGTH = 4 * MAX_VALUE_BYTES

const DONE = { status: 204, body: '' }
const NO_ROUTE = failure(405, 'The storage has no such route.')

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

/** Where a page starts that is given by the name before it, which stays right while others are added and deleted. */
function startOf(query: URLSearchParams): { after: string; limit: number } {
  const { limit, offset } = pageOf(query)
  if (limit === 0) throw new StorageError(400, `The limit must be a whole number from 1 to ${LONGEST_PAGE}.`)
  if (offset > 0)
    throw new StorageError(400, 'This list takes no offset. Give the "next" of the page before as "after".')
  return { after: checkedKey(query.get('after') ?? ''), limit }
}

const startOfAddresses = (query: URLSearchParams): { after: string; limit: number } => {
  const { after, limit } = startOf(query)
  return { after: after.toLowerCase(), limit }
}

/** Answers `{ data, next }`. `show` gives the JSON of one item. */
async function scan(store: Store, range: Range, show: (name: string, json?: string) => string): Promise<HttpResponse> {
  const { found, mayHaveMore } = await store.scan(range)
  const data = found.map(({ name, json }) => show(name, json))
  return {
    status: 200,
    body: `{"data":[${data.join()}],"next":${JSON.stringify(mayHaveMore ? found.at(-1)!.name : null)}}`
  }
}

const itemOf = (field: 'key' | 'address', name: string, json: string | undefined): string =>
  `{"${field}":${JSON.stringify(name)}${json === undefined ? '' : `,"value":${json}`}}`

async function listValues(store: Store, scope: Scope, query: URLSearchParams): Promise<HttpResponse> {
  // Variables are often secrets, and a list ends up in terminals and their logs.
  const show = (key: string, json?: string): string => itemOf('key', key, scope === 'env' ? undefined : json)
  const page = pageOf(query)
  if (query.has('after')) return scan(store, { scope, prefix: page.prefix, ...startOf(query) }, show)
  const { entries, total } = await store.list(scope, page)
  const data = entries.map(({ key, json }) => show(key, json))
  return {
    status: 200,
    body: `{"data":[${data.join()}],"pagination":${JSON.stringify({ offset: page.offset, total })}}`
  }
}

function listPlayers(store: Store, query: URLSearchParams): Promise<HttpResponse> {
  const key = query.has('key') ? checkedKey(query.get('key')!) : undefined
  return scan(store, { scope: 'players', key, ...startOfAddresses(query) }, (name, json) =>
    itemOf('address', name, json)
  )
}

function listBans(store: Store, query: URLSearchParams): Promise<HttpResponse> {
  const range: Range = { scope: 'ban', prefix: '', ...startOfAddresses(query) }
  return scan(store, range, (address, json) => JSON.stringify(banOf(address, json!)))
}

/** A store has no players, so `removed` is 0 here. `moderation/removals.ts` wraps these routes, and sends players away. */
async function moderate(
  store: Store,
  action: string,
  address: string,
  body: string
): Promise<HttpResponse | undefined> {
  const reason = (): string => plainReason(Object(JSON.parse(body || '{}')).reason)
  switch (action) {
    case 'POST kick':
      return answer({ address, reason: reason(), removed: 0 })
    case 'PUT bans': {
      const entry = banEntry(address, reason(), new Date().toISOString())
      await store.put([entry])
      return answer({ ...banOf(address, entry.json), removed: 0 })
    }
    case 'GET bans': {
      const json = await store.get('ban', address)
      return json === undefined ? failure(404, 'This address is not banned.') : answer(banOf(address, json))
    }
    case 'DELETE bans':
      return store.delete('ban', address).then(() => DONE)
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
  if (scope && (scope !== 'env' || isAdmin) && method === 'GET') return listValues(store, scope, query)
  if (!key && root === 'players' && method === 'GET') return listPlayers(store, query)
  if (!key && root === 'bans' && method === 'GET') return listBans(store, query)
  if (key && (root === 'bans' || root === 'kick'))
    return (await moderate(store, `${method} ${root}`, checkedAddress(key), body)) ?? NO_ROUTE
  if (!key && (scope || root === 'players') && method === 'DELETE') {
    // A key that came out empty in a script must not take all the others with it.
    if (!isSwitchedOn(query, 'confirm')) return failure(400, 'This would delete every value. Add ?confirm to mean it.')
    return answer({ deleted: await store.clear(scope ?? 'players') })
  }
  if (!key && root === 'import' && method === 'POST') {
    const entries = officialEntries(JSON.parse(body))
    await store.put(entries, { keepsOthers: !isSwitchedOn(query, 'overwrite') })
    return answer({ imported: entries.length })
  }
  return NO_ROUTE
}

export function createStorageService(store: Store): StorageService {
  return (request) =>
    route(store, request).catch((error: Error) => {
      if (error instanceof StorageError) return failure(error.status, error.message)
      return failure(400, `The request is malformed: ${error.message}.`)
    })
}
