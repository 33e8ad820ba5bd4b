/** Lets one thread read the batches that another has, one at a time, so that neither holds more than that. */
import type { Batches, Entry } from '../storage/store.js'

/** The functions that the thread with the batches offers to the other. Each stream has a number. */
export interface BatchFunctions {
  /** Gives nothing at the end. */
  nextBatch(stream: number): Promise<Entry[] | undefined>
  endBatches(stream: number): Promise<void>
}

export class OfferedBatches {
  private readonly streams = new Map<number, AsyncGenerator<Entry[], undefined>>()
  private lastStream = 0

  readonly functions: BatchFunctions = {
    nextBatch: async (stream) => (await this.streams.get(stream)!.next()).value,
    endBatches: async (stream) => {
      const batches = this.streams.get(stream)
      this.streams.delete(stream)
      await batches?.return(undefined)
    }
  }

  /** Returns the stream's number. */
  offer(batches: Batches): number {
    async function* generator(): AsyncGenerator<Entry[], undefined> {
      yield* batches
    }
    this.streams.set(++this.lastStream, generator())
    return this.lastStream
  }
}

export async function* batchesFrom(remote: BatchFunctions, stream: number): AsyncGenerator<Entry[]> {
  try {
    for (let batch; (batch = await remote.nextBatch(stream));) yield batch
  } finally {
    await remote.endBatches(stream)
  }
}
