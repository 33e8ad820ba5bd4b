/** What one use of the compilers needs: a folder with the configurations, and a thread for TypeScript 5. */
import { mkdtempSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { discard } from '../project/held-files.js'
import { isWithin } from '../project/paths.js'
import type { Project } from '../project/project.js'
import { type CheckSettings, writeConfigs } from './config.js'
import type { Findings } from './typescript5-errors.js'
import type { Subject } from './typescript5-program.js'
import { TypeScript5Thread } from './typescript5-thread.js'

export interface Session {
  scratch: string
  subject: Subject
  thread: TypeScript5Thread
  /** Adds what a compiler has read, or has missed, to the project's inputs. */
  noteInputs(findings: Pick<Findings, 'files'> & Partial<Findings>): void
}

/** The scenes that one process watches share a thread, and so one parsed copy of the typings. */
export const watchersThread = new TypeScript5Thread()

export async function withSession<Result>(
  project: Project,
  settings: CheckSettings & { isWatching?: boolean },
  use: (session: Session) => Promise<Result>
): Promise<Result> {
  const { dir, api, tsconfig, inputs } = project
  const scratch = mkdtempSync(join(tmpdir(), 'diorama-'))
  const thread = settings.isWatching ? watchersThread : new TypeScript5Thread()
  try {
    const configs = writeConfigs(project, scratch, settings)
    return await use({
      scratch,
      subject: { dir, configs, api, sceneOptions: tsconfig.compilerOptions },
      thread,
      noteInputs({ files, missing = [] }) {
        for (const path of files) if (!isWithin(scratch, path)) inputs?.add(path, 'types')
        for (const { name, importer } of missing) inputs?.addMissing(name, importer, tsconfig.compilerOptions, 'types')
      }
    })
  } finally {
    if (thread !== watchersThread) thread.stop()
    discard(scratch)
  }
}
