export { createStorageService, type StorageRequest, type StorageService } from './routes.js'
export { MemoryStore } from './memory.js'
export { IN_MEMORY, SqliteStore } from './sqlite.js'
export { officialFile } from './entries.js'
export {
  checkPageBytes,
  checkQuota,
  MAX_PAGE_BYTES,
  conflict,
  type Entry,
  ENTRY_OVERHEAD_BYTES,
  type Page,
  type Scope,
  StorageError,
  type Store
} from './store.js'
export { HttpError, type HttpResponse } from '../http.js'
