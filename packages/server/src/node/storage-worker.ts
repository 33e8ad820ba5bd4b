/** Holds one SQLite file, so that no scene, no socket and no other file waits for its disk or its locks. */
import { parentPort } from 'node:worker_threads'
import { type HttpResponse } from '../http.js'
import { createStorageService, type StorageRequest } from '../storage/routes.js'
import { SqliteStore } from '../storage/sqlite.js'
import { connectThread } from './threads.js'

let store: SqliteStore | undefined

const functions = {
  open(path: string, quotaBytes: number | undefined): void {
    store = new SqliteStore(path, { quotaBytes, defer: setImmediate })
  },
  handle: (request: StorageRequest): Promise<HttpResponse> => createStorageService(store!)(request),
  close: async (): Promise<void> => store?.close()
}

export type StorageFunctions = typeof functions

connectThread(parentPort!, functions)
