/** Gives jobs to TypeScript 5. It runs in a thread, since it can take seconds, during which a preview must go on serving. */
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { Worker } from 'node:worker_threads'
import type { Subject } from './typescript5-program.js'
import type { JobAnswer, JobRequest, Jobs } from './typescript5-worker.js'

const require = createRequire(import.meta.url)

/** By the package's name, because a worker runs compiled code even when this file is loaded from source. */
const WORKER = join(dirname(require.resolve('@diorama/build')), '../dist/type-check/typescript5-worker.js')

/** The thread starts with the first job, and keeps the process alive only while an answer is awaited. */
export class TypeScript5Thread {
  private worker: Worker | undefined
  private readonly awaited = new Map<number, (answer: Omit<JobAnswer, 'id'>) => void>()
  private jobCount = 0

  get hasStarted(): boolean {
    return this.worker !== undefined
  }

  /** Rejects as soon as `signal` aborts. The thread drops the job at the compiler's next opportunity. */
  run<Job extends keyof Jobs>(
    job: Job,
    subject: Subject,
    paths: string[],
    signal?: AbortSignal
  ): Promise<ReturnType<Jobs[Job]>> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted()
      const worker = (this.worker ??= this.start())
      const id = this.jobCount++
      const cancelled = new Int32Array(new SharedArrayBuffer(4))
      const cancel = (): void => {
        Atomics.store(cancelled, 0, 1)
        this.awaited.get(id)?.({ error: signal!.reason })
      }
      signal?.addEventListener('abort', cancel)
      this.awaited.set(id, (answer) => {
        signal?.removeEventListener('abort', cancel)
        this.awaited.delete(id)
        if (this.awaited.size === 0) worker.unref()
        if ('error' in answer) reject(answer.error)
        else resolve(answer.value as ReturnType<Jobs[Job]>)
      })
      worker.ref()
      worker.postMessage({ id, job, subject, paths, cancelled } satisfies JobRequest)
    })
  }

  stop(): void {
    void this.worker?.terminate()
  }

  private start(): Worker {
    // The compiler recurses over expressions and types, and a worker's default stack is small.
    return new Worker(WORKER, { resourceLimits: { stackSizeMb: 16 } })
      .on('message', (answer: JobAnswer) => this.awaited.get(answer.id)?.(answer))
      .on('error', (error) => {
        this.worker = undefined
        for (const settle of this.awaited.values()) settle({ error })
      })
  }
}
