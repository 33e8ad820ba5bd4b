/** Has models validated in a thread of their own, while the scene runs. */
import { join } from 'node:path'
import { Worker } from 'node:worker_threads'
import type { Model } from './assets.js'
import type { FileIndex } from './file-index.js'
import type { Issue, ValidationRequest } from './validator-worker.js'

export class Validator {
  private worker: Worker | undefined
  private failure: Issue | undefined
  private readonly answers = new Map<string, Promise<Issue[]>>()
  private readonly waiting: ((errors: Issue[]) => void)[] = []

  constructor(
    private readonly dir: string,
    private readonly index: FileIndex
  ) {}

  /** It never rejects, and validates each model once. */
  errorsIn(model: Model): Promise<Issue[]> {
    if (!this.answers.has(model.file)) this.answers.set(model.file, this.ask(model))
    return this.answers.get(model.file)!
  }

  async close(): Promise<void> {
    await this.worker?.terminate()
  }

  private async ask({ file, needs }: Model): Promise<Issue[]> {
    if (this.failure) return [this.failure]
    const request: ValidationRequest = { path: join(this.dir, file), siblings: new Map() }
    for (const [uri, path] of needs) {
      const listed = this.index.find(path)
      if (listed) request.siblings.set(uri, join(this.dir, listed))
    }
    this.worker ??= this.start()
    this.worker.postMessage(request)
    return new Promise((resolve) => this.waiting.push(resolve))
  }

  private start(): Worker {
    return new Worker(new URL('./validator-worker.js', import.meta.url))
      .on('message', (errors: Issue[]) => this.waiting.shift()!(errors))
      .on('error', ({ message }) => {
        this.failure = {
          code: 'STOPPED',
          message: `It stopped at this model or an earlier one: ${message}`,
          severity: 0
        }
        for (const answer of this.waiting.splice(0)) answer([this.failure])
      })
  }
}
