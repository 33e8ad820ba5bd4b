import { HttpError } from '../http.js'

/** Whose value it is: the scene's, the server's variables, or that of a player, by lower-case address. */
export type Scope = 'world' | 'env' | `player:${string}`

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

/**
 * One scene's stored values. Calls take effect in the order in which they are made, and a write has reached the disk
 * when it resolves. One that rejects has changed nothing.
 */
export interface Store {
  get(scope: Scope, key: string): Promise<string | undefined>
  /** In the order of their keys' code points. `total` counts all with the prefix. */
  list(scope: Scope, page: Page): Promise<{ entries: Entry[]; total: number }>
  /** All of them or none. With `keepsOthers`, it fails rather than replace a different value. */
  put(entries: Entry[], options?: { keepsOthers?: boolean }): Promise<void>
  /** Writes only if the value is still `expected`, or still missing. Resolves to whether it was. */
  swap(entry: Entry, expected: string | undefined): Promise<boolean>
  delete(scope: Scope, key: string): Promise<void>
  /** `players` stands for every player's scope. Resolves to how many values went. */
  clear(scope: Scope | 'players'): Promise<number>
  close(): Promise<void>
}

/** A store has refused a call, or has failed. */
export class StorageError extends HttpError {
  override name = 'StorageError'
}

export const MAX_KEY_BYTES = 1024
export const MAX_VALUE_BYTES = 512 * 1024
/** The most that the values in one list may take. */
export const MAX_PAGE_BYTES = 32 * 1024 * 1024
const DEFAULT_QUOTA_BYTES = 64 * 1024 * 1024
/** What a value counts against the quota besides its scope, its key and its JSON, so that the number of values is bounded too. */
export const ENTRY_OVERHEAD_BYTES = 64

export const conflict = ({ scope, key }: Entry): StorageError =>
  new StorageError(409, `${JSON.stringify(key)} of ${scope} has another value already.`)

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
