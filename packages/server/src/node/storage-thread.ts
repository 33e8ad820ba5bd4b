import { failure } from '../http.js'
import { type StorageService } from '../storage/routes.js'
import { type Batches, type BulkStore, type Entry, StorageError } from '../storage/store.js'
import { type BatchFunctions, batchesFrom, OfferedBatches } from './storage-batches.js'
import type { StorageFunctions } from './storage-worker.js'
import { connectThread, startWorker } from './threads.js'

/** The main thread's end of the worker that holds one scene's storage. */
export class StorageThread implements BulkStore {
  /** Why it has stopped, if it has. */
  fault: string | undefined
  private readonly worker = startWorker('storage-worker')
  private readonly imports = new OfferedBatches()
  private readonly remote = connectThread<StorageFunctions, BatchFunctions>(this.worker, this.imports.functions)

  constructor() {
    this.worker.on('error', (error: Error) => {
      this.fault = error.message
      this.remote.$close(error)
    })
  }

  async open(path: string, quotaBytes: number | undefined): Promise<StorageService> {
    await this.remote.open(path, quotaBytes).catch((error: Error) => {
      throw new StorageError(500, error.message)
    })
    return (request) =>
      this.remote.handle(request).catch((error: Error) => failure(500, `The storage failed: ${error.message}.`))
  }

  async *snapshot(): AsyncGenerator<Entry[]> {
    try {
      yield* batchesFrom(this.remote, await this.remote.snapshot())
    } catch (error) {
      throw new StorageError(500, (error as Error).message)
    }
  }

  async load(batches: Batches, { keepsOthers }: { keepsOthers: boolean }): Promise<number> {
    // An error of the batches is kept here, since it would come back from the worker as a failure of the storage.
    let ownError: unknown
    async function* watched(): AsyncGenerator<Entry[]> {
      try {
        yield* batches
      } catch (error) {
        throw (ownError = error)
      }
    }
    const outcome = await this.remote.load(this.imports.offer(watched()), keepsOthers)
    if (typeof outcome === 'number') return outcome
    throw ownError ?? new StorageError(outcome.status, outcome.message)
  }

  async close(): Promise<void> {
    if (this.fault === undefined) await this.remote.close().catch((error: Error) => (this.fault = error.message))
    this.remote.$close()
    await this.worker.terminate()
  }
}
