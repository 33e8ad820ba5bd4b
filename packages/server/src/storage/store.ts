import { HttpError } from '../http.js'

/**
 * Whose value it is: the scene's, the server's variables, or that of a player, by lower-case address. The keys of `ban`
 * are the banned addresses.
 */
export type Scope = 'world' | 'env' | 'ban' | `player:${string}`

export const PLAYER_SCOPE = 'player:'

/** The first and the last text that a scope can be, in the order of code points. `players` stands for every player's. */
export const boundsOf = (scope: Scope | 'players'): [first: string, last: string] =>
  scope === 'players' ? [PLAYER_SCOPE, 'player;'] : [scope, scope]

export interface Entry {
  scope: Scope
  key: string
  json: string
}

export interface Page {
  prefix: string
  limit: number
  offset: number
}

/** What follows the name `after`: the keys of a scope, or the addresses of the players who have any value, or have `key`. */
export type Range = { after: string; limit: number } & (
  { scope: Scope; prefix: string } | { scope: 'players'; key: string | undefined }
)

export interface Scanned {
  /** Each key or address, with its value. A scan of players has values only if it names a key. */
  found: { name: string; json?: string }[]
  /** False only if nothing follows. */
  mayHaveMore: boolean
}

/**
 * One scene's stored values. Calls take effect in the order in which they are made, and a write has reached the disk
 * when it resolves. One that rejects has changed nothing.
 */
export interface Store {
  get(scope: Scope, key: string): Promise<string | undefined>
  /** In the order of their keys' code points. `total` counts all with the prefix. */
  list(scope: Scope, page: Page): Promise<{ entries: Entry[]; total: number }>
  /**
   * In the order of the names' code points. Unlike `list`, it costs the same wherever it starts, and it stops early
   * where the values take more than about `BATCH_BYTES`.
   */
  scan(range: Range): Promise<Scanned>
  /** All of them or none. With `keepsOthers`, it fails rather than replace a different value. */
  put(entries: Entry[], options?: { keepsOthers?: boolean }): Promise<void>
  /** Writes only if the value is still `expected`, or still missing. Resolves to whether it was. */
  swap(entry: Entry, expected: string | undefined): Promise<boolean>
  delete(scope: Scope, key: string): Promise<void>
  /** `players` stands for every player's scope. Resolves to how many values went. */
  clear(scope: Scope | 'players'): Promise<number>
  close(): Promise<void>
}

/** Entries in groups that are small enough to hold in memory. */
export type Batches = AsyncIterable<Entry[]> | Iterable<Entry[]>

/** All of one scene's entries at once, in constant memory, while its `Store` goes on being used. */
export interface BulkStore {
  /** Every entry as it was at one moment, in the order of scopes and then of keys. */
  snapshot(): AsyncIterable<Entry[]>
  /**
   * Writes all of the entries or, if it or `batches` fails, none. It holds up other writes only once the last batch has
   * come. With `keepsOthers`, it fails rather than replace a different value. Resolves to the number of entries.
   */
  load(batches: Batches, options: { keepsOthers: boolean }): Promise<number>
}

/** A store has refused a call, or has failed. */
export class StorageError extends HttpError {
  override name = 'StorageError'
}

export const MAX_KEY_BYTES = 1024
export const MAX_VALUE_BYTES = 512 * 1024
/** The most that the values in one list may take. */
export const MAX_PAGE_BYTES = 32 * 1024 * 1024
/** A batch or a scan ends at about this size, or at this many entries. */
export const BATCH_BYTES = 1024 * 1024
export const BATCH_ENTRIES = 1000
export const DEFAULT_QUOTA_BYTES = 64 * 1024 * 1024
/** Bans may take this much beyond the quota, so that the player who has filled the storage can still be banned. */
const BAN_RESERVE_BYTES = 1024 * 1024
/** What a value counts against the quota besides its scope, its key and its JSON, so that the number of values is bounded too. */
export const ENTRY_OVERHEAD_BYTES = 64

export const sizeOf = ({ scope, key, json }: Entry): number =>
  Buffer.byteLength(scope + key) + Buffer.byteLength(json) + ENTRY_OVERHEAD_BYTES

export type EntryName = Omit<Entry, 'json'>

/** Names a scope in the words of the storage's commands, for an error. */
export function ownerOf(scope: Scope): string {
  if (scope.startsWith(PLAYER_SCOPE)) return `the player ${scope.slice(PLAYER_SCOPE.length)}`
  return scope === 'world' ? 'the scene' : scope === 'env' ? 'the variables' : 'the bans'
}

export const conflict = ({ scope, key }: EntryName): StorageError =>
  new StorageError(409, `${JSON.stringify(key)} of ${ownerOf(scope)} has another value already.`)

export const givenTwice = ({ scope, key }: EntryName): StorageError =>
  new StorageError(
    400,
    `${JSON.stringify(key)} of ${ownerOf(scope)} has two values, perhaps under two spellings of the address. Remove one.`
  )

/** The quota that holds for a write of these entries. */
export const quotaFor = (entries: Entry[], quotaBytes = DEFAULT_QUOTA_BYTES): number =>
  quotaBytes + (entries.every(({ scope }) => scope === 'ban') ? BAN_RESERVE_BYTES : 0)

/** A scene that is over a lowered quota can still shrink. */
export function checkQuota(bytesBefore: number, bytesAfter: number, quotaBytes = DEFAULT_QUOTA_BYTES): void {
  if (bytesAfter > Math.max(quotaBytes, bytesBefore))
    throw new StorageError(
      507,
      `The scene's storage quota of ${quotaBytes} bytes is used up. Delete some values, or raise --storage-quota.`
    )
}

export function checkPageBytes(bytes: number): void {
  if (bytes > MAX_PAGE_BYTES)
    throw new StorageError(
      413,
      `These values take ${bytes} bytes, and one list may hold ${MAX_PAGE_BYTES}. Ask for fewer, with a lower limit.`
    )
}
