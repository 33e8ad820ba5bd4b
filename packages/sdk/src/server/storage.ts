import { callService, hostedCalls, isHostedService, pathPart } from './service.js'

/** Every read is fresh and every write is made, so these change nothing. */
export type GetOptions = { fresh?: boolean }
export type SetOptions = { skipIfUnchanged?: boolean }

export type StorageOptions = SetOptions & { cacheReads?: boolean; cacheMaxEntries?: number; cacheMaxAgeMs?: number }

export interface GetValuesOptions {
  prefix?: string
  /** 100 by default, and 1,000 at most. */
  limit?: number
  offset?: number
}

export interface GetValuesResult {
  /** In the order of their keys. */
  data: { key: string; value: unknown }[]
  pagination: { offset: number; total: number }
}

/** A failure gives null, false or an empty list, and is reported as an error of the scene's. */
export interface ISceneStorage {
  /** Null if there is none. */
  get<T = unknown>(key: string, options?: GetOptions): Promise<T | null>
  /** Takes any JSON value. True once it is safely stored. */
  set<T = unknown>(key: string, value: T, options?: SetOptions): Promise<boolean>
  /**
   * Changes a value in one step, though other rooms of the scene change it too. `change` is given the value, or null, and
   * is called again if another write came between. Resolves to what was stored.
   */
  update<T = unknown>(key: string, change: (value: T | null) => T): Promise<T | null>
  /** True once there is none. */
  delete(key: string): Promise<boolean>
  getValues(options?: GetValuesOptions): Promise<GetValuesResult>
}

/** The same, with a value for each player. An address may be in any letter case. */
export interface IPlayerStorage {
  get<T = unknown>(address: string, key: string, options?: GetOptions): Promise<T | null>
  set<T = unknown>(address: string, key: string, value: T, options?: SetOptions): Promise<boolean>
  update<T = unknown>(address: string, key: string, change: (value: T | null) => T): Promise<T | null>
  delete(address: string, key: string): Promise<boolean>
  getValues(address: string, options?: GetValuesOptions): Promise<GetValuesResult>
}

export interface IStorage extends ISceneStorage {
  /** The same values as `Storage` itself has. */
  world: ISceneStorage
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

/** Values that outlast the server. Only the server can reach them: for a player, every call rejects. */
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
