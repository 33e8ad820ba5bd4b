import { failure } from '../http.js'
import { type StorageService } from '../storage/routes.js'
import { StorageError } from '../storage/store.js'
import type { StorageFunctions } from './storage-worker.js'
import { connectThread, startWorker } from './threads.js'

/** The main thread's end of the worker that holds one scene's storage. */
export class StorageThread {
  /** Why it has stopped, if it has. */
  fault: string | undefined
  private readonly worker = startWorker('storage-worker')
  private readonly remote = connectThread<StorageFunctions, object>(this.worker, {})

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

  async close(): Promise<void> {
    if (this.fault === undefined) await this.remote.close().catch((error: Error) => (this.fault = error.message))
    this.remote.$close()
    await this.worker.terminate()
  }
}
