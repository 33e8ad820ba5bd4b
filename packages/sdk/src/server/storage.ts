import { callService, hostedCalls, isHostedService, pathPart } from './service.js'

/** The options of a read, which the official SDK's cache needs. They change nothing here. */
export type GetOptions = {
  /** Has no effect, since every read is fresh. */
  fresh?: boolean
}
/** The options of a write, which the official SDK's cache needs. They change nothing here. */
export type SetOptions = {
  /** Has no effect, since every write is made. */
  skipIfUnchanged?: boolean
}

/** The settings of the official SDK's cache. They change nothing here. */
export type StorageOptions = SetOptions & {
  /** Has no effect, since there is no cache. */
  cacheReads?: boolean
  /** Has no effect, since there is no cache. */
  cacheMaxEntries?: number
  /** Has no effect, since there is no cache. */
  cacheMaxAgeMs?: number
}

/** Chooses a page of stored values. */
export interface GetValuesOptions {
  /** Lists only the keys that begin with this. */
  prefix?: string
  /** 100 by default, and 1,000 at most. */
  limit?: number
  /** How many values to skip, for a later page. It is 0 by default. */
  offset?: number
}

/** One page of stored values. */
export interface GetValuesResult {
  /** In the order of their keys. */
  data: { key: string; value: unknown }[]
  /** Where this page starts, and how many values match in all. */
  pagination: { offset: number; total: number }
}

/** A failure gives null, false or an empty list, and is reported as an error of the scene's. */
export interface ISceneStorage {
  /** Reads a stored value. It resolves to null if there is none, and also if the read fails. */
  get<T = unknown>(key: string, options?: GetOptions): Promise<T | null>
  /** Stores any JSON value. It resolves to true once that is safely done, and to false if it fails. */
  set<T = unknown>(key: string, value: T, options?: SetOptions): Promise<boolean>
  /**
   * Changes a value in one step, though other rooms of the scene change it too. `change` is given the value, or null, and
   * is called again if another write came between. Resolves to what was stored.
   */
  update<T = unknown>(key: string, change: (value: T | null) => T): Promise<T | null>
  /** Removes a key. It resolves to true once there is none, even if there was none before. */
  delete(key: string): Promise<boolean>
  /** Lists keys with their values, a page at a time and in the order of the keys. */
  getValues(options?: GetValuesOptions): Promise<GetValuesResult>
}

/** Keeps values for each player apart. An address may be in any letter case. */
export interface IPlayerStorage {
  /** Reads one of a player's values. It resolves to null if there is none, and also if the read fails. */
  get<T = unknown>(address: string, key: string, options?: GetOptions): Promise<T | null>
  /** Stores any JSON value for a player. It resolves to true once that is safely done, and to false if it fails. */
  set<T = unknown>(address: string, key: string, value: T, options?: SetOptions): Promise<boolean>
  /** Changes one of a player's values in one step. `change` is called again if another write came between. */
  update<T = unknown>(address: string, key: string, change: (value: T | null) => T): Promise<T | null>
  /** Removes one of a player's keys. It resolves to true once there is none. */
  delete(address: string, key: string): Promise<boolean>
  /** Lists a player's keys with their values, a page at a time. */
  getValues(address: string, options?: GetValuesOptions): Promise<GetValuesResult>
}

/** The type of `Storage`. */
export interface IStorage extends ISceneStorage {
  /** The same values as `Storage` itself has. */
  world: ISceneStorage
  /** Keeps values for each player, by address. The player need not be here. */
  player: IPlayerStorage
  /** Does nothing: it tunes the official SDK's cache, and there is none here. */
  configure(options: object): void
}

function toBody(value: unknown): string {
  const json = JSON.stringify(value)
  if (json === undefined) throw new Error(`A value of type ${typeof value} is not JSON. To remove a key, use delete.`)
  return `{"value":${json}}`
}

const MAX_ATTEMPTS = 100

/** Updates of one key take turns, so that only other rooms can come between. */
const turns = new Map<string, Promise<unknown>>()

async function attempt<T>(name: string, path: () => string, change: (value: T | null) => T): Promise<T | null> {
  for (let attempts = 1; ; attempts++) {
    const read = await callService<{ value?: T } | null>({ name, method: 'GET', path }, (json) => json, {}, null)
    if (!read) return null
    // Now, since `change` may work in place.
    const expected = 'value' in read ? `,"expected":${JSON.stringify(read.value)}` : ''
    const value = change(read.value ?? null)
    const outcome = ({ swapped }: { swapped: boolean }): boolean => {
      if (swapped || attempts < MAX_ATTEMPTS) return swapped
      throw new Error(`Other writes came between ${MAX_ATTEMPTS} times. Spread the value over more keys.`)
    }
    const body = (): string => `${toBody(value).slice(0, -1)}${expected}}`
    const swapped = await callService<boolean | null>({ name, method: 'POST', path, body }, outcome, null, null)
    if (swapped !== false) return swapped && value
  }
}

/** The hosted service runs one server for a scene, so nothing can come between while this holds the value's turn. */
async function readAndWrite<T>(name: string, path: () => string, change: (value: T | null) => T): Promise<T | null> {
  const call = { name, path, hasTurn: true }
  const read = await callService<{ value?: T } | null>({ ...call, method: 'GET' }, (json) => json, {}, null)
  if (!read) return null
  const value = change(read.value ?? null)
  return callService<T | null>({ ...call, method: 'PUT', body: () => toBody(value) }, () => value, null, null)
}

async function update<T>(name: string, path: () => string, change: (value: T | null) => T): Promise<T | null> {
  const place = path()
  if (isHostedService()) return hostedCalls.run(place, () => readAndWrite(name, path, change))
  const run = (): Promise<T | null> => attempt(name, path, change)
  const mine = turns.get(place)?.then(run, run) ?? run()
  turns.set(place, mine)
  return mine.finally(() => turns.get(place) === mine && turns.delete(place))
}

/** The hosted service answers a higher limit with this many values, and no error. */
const HOSTED_PAGE = 100

async function list(name: string, root: () => string, options: GetValuesOptions): Promise<GetValuesResult> {
  const { limit = HOSTED_PAGE, offset = 0 } = options
  const none = { data: [], pagination: { offset, total: 0 } }
  function read(query: GetValuesOptions, hasTurn?: boolean): Promise<GetValuesResult> {
    const given = Object.entries(query).filter(([, value]) => value !== undefined)
    const path = (): string =>
      `${root()}/values?${given.map(([key, value]) => `${key}=${encodeURIComponent(value)}`).join('&')}`
    return callService<GetValuesResult>({ name, method: 'GET', path, hasTurn }, (page) => page, none, none)
  }
  async function readPages(): Promise<GetValuesResult> {
    const data: GetValuesResult['data'] = []
    for (;;) {
      const wanted = Math.min(limit - data.length, HOSTED_PAGE)
      const page = await read({ ...options, limit: wanted, offset: offset + data.length }, true)
      // A part of the list must not pass for the whole.
      if (page === none) return none
      data.push(...page.data)
      const { total } = page.pagination
      if (page.data.length === 0 || data.length >= Math.min(limit, total - offset))
        return { data, pagination: { offset, total } }
    }
  }
  if (!isHostedService() || !(limit > HOSTED_PAGE)) return read(options)
  let path: string
  try {
    path = `${root()}/values?`
  } catch {
    // `read` meets the same fault, and reports it.
    return read(options)
  }
  // One turn for all pages, so that no write of the scene's moves values between them.
  return hostedCalls.run(path, readPages)
}

function valuesAt(name: string, root: () => string): ISceneStorage {
  const at = (key: string) => () => `${root()}/values/${pathPart(key, 'key')}`
  const done = (): boolean => true
  return {
    get: <T>(key: string) =>
      callService({ name: `${name}.get`, method: 'GET', path: at(key) }, ({ value }) => value as T | null, null, null),
    set: (key, value) =>
      callService({ name: `${name}.set`, method: 'PUT', path: at(key), body: () => toBody(value) }, done, false, false),
    update: (key, change) => update(`${name}.update`, at(key), change),
    delete: (key) => callService({ name: `${name}.delete`, method: 'DELETE', path: at(key) }, done, true, false),
    getValues: (options = {}) => list(`${name}.getValues`, root, { ...options })
  }
}

const world = valuesAt('Storage', () => '')
const of = (address: string): ISceneStorage =>
  valuesAt('Storage.player', () => `/players/${pathPart(address, 'address').toLowerCase()}`)

/**
 * Keeps JSON values that outlast the server. Only the server can reach them: for a player, every call rejects.
 *
 * @example
 * ```ts
 * import { isServer } from '@dcl/sdk/network'
 * import { Storage } from '@dcl/sdk/server'
 *
 * export async function main() {
 *   if (!isServer()) return
 *   const starts = await Storage.update<number>('starts', (count) => (count ?? 0) + 1)
 *   console.log(`The server has started ${starts} times.`)
 * }
 * ```
 */
export const Storage: IStorage = {
  ...world,
  world,
  player: {
    get: (address, key) => of(address).get(key),
    set: (address, key, value) => of(address).set(key, value),
    update: (address, key, change) => of(address).update(key, change),
    delete: (address, key) => of(address).delete(key),
    getValues: (address, options) => of(address).getValues(options)
  },
  configure() {}
}
