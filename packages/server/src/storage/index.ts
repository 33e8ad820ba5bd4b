export { createStorageService, type StorageRequest, type StorageService } from './routes.js'
export { MemoryStore } from './memory.js'
export { SqliteStore } from './sqlite.js'
export { SqliteBulkStore, writeSqliteFile } from './sqlite-bulk.js'
export { type Ban, isAddress } from './bans.js'
export { officialEntries } from './entries.js'
export { EXPORT_TYPE, readExport, startsAsExport, withoutVariables, writeExport } from './export-format.js'
export { readOfficialFile } from './official-stream.js'
export {
  BATCH_BYTES,
  BATCH_ENTRIES,
  type Batches,
  boundsOf,
  type BulkStore,
  checkPageBytes,
  checkQuota,
  DEFAULT_QUOTA_BYTES,
  MAX_KEY_BYTES,
  MAX_PAGE_BYTES,
  conflict,
  type Entry,
  type EntryName,
  ENTRY_OVERHEAD_BYTES,
  givenTwice,
  type Page,
  PLAYER_SCOPE,
  quotaFor,
  type Range,
  type Scanned,
  type Scope,
  sizeOf,
  StorageError,
  type Store
} from './store.js'
export { BanWatch, type WatchedRoom } from '../moderation/ban-watch.js'
export { type Removal, type Removed, withRemovals } from '../moderation/removals.js'
export { HttpError, type HttpResponse } from '../http.js'
