/** Holds one SQLite file, so that no scene, no socket and no other file waits for its disk or its locks. */
import { parentPort } from 'node:worker_threads'
import { type HttpResponse } from '../http.js'
import { createStorageService, type StorageRequest } from '../storage/routes.js'
import { SqliteBulkStore } from '../storage/sqlite-bulk.js'
import { SqliteStore } from '../storage/sqlite.js'
import type { StorageError } from '../storage/store.js'
import { type BatchFunctions, batchesFrom, OfferedBatches } from './storage-batches.js'
import { connectThread } from './threads.js'

let store: SqliteStore | undefined
let bulk: SqliteBulkStore | undefined
const snapshots = new OfferedBatches()

const functions = {
  ...snapshots.functions,
  open(path: string, quotaBytes: number | undefined): void {
    store = new SqliteStore(path, { quotaBytes, defer: setImmediate })
    bulk = new SqliteBulkStore(path, { quotaBytes })
  },
  handle: (request: StorageRequest): Promise<HttpResponse> => createStorageService(store!)(request),
  snapshot: (): number => snapshots.offer(bulk!.snapshot()),
  /** Resolves to the number of entries or to the refusal, since an error loses its status between threads. */
  load: (stream: number, keepsOthers: boolean): Promise<number | { status: number; message: string }> =>
    bulk!
      .load(batchesFrom(main, stream), { keepsOthers })
      .catch(({ status = 500, message }: StorageError) => ({ status, message })),
  async close(): Promise<void> {
    await store?.close()
    bulk?.close()
  }
}

export type StorageFunctions = typeof functions

const main: BatchFunctions = connectThread<BatchFunctions, StorageFunctions>(parentPort!, functions)
