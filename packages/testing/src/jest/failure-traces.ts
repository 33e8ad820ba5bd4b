/** Saves a trace of each player's scene when a test fails. */
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Tracer } from '@diorama/host'

/** The environment variable that switches traces on, by naming their folder. */
export const TRACE_FOLDER = 'DIORAMA_TRACE_FOLDER'

const MAX_NAME_LENGTH = 100

export class FailureTraces {
  /** Those of the scenes that the running test has advanced. */
  private readonly used = new Set<Tracer>()

  constructor(private readonly folder: string) {}

  use(tracer: Tracer): void {
    this.used.add(tracer)
  }

  forget(): void {
    this.used.clear()
  }

  save(title: string): void {
    const name = title.replace(/[^\p{L}\p{N}]+/gu, '-').replace(/^-|-$/g, '')
    if (this.used.size > 0) mkdirSync(this.folder, { recursive: true })
    for (const tracer of this.used) this.write(Buffer.from(name).subarray(-MAX_NAME_LENGTH), tracer.toText(title))
  }

  /** Tests may share a name, also across jest's workers, and so do the players of one test. */
  private write(bytesOfName: Buffer, text: string): void {
    const name = bytesOfName.toString().replaceAll('\ufffd', '')
    for (let number = 1; ; number++) {
      try {
        return writeFileSync(join(this.folder, `${name}-${number}.trace.json`), text, { flag: 'wx' })
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error
      }
    }
  }
}
