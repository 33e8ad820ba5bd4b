/**
 * Changes files that another program has open.
 *
 * Windows refuses to replace or delete such a file, and virus scanners, indexers and sync clients open each new file for
 * a moment. On other systems these functions make one attempt.
 */
import { renameSync, rmSync, writeFileSync } from 'node:fs'
import { ProjectError } from './project-error.js'

const PAUSE_MS = 25
const RENAME_PATIENCE_MS = 1000
const PATIENCE_MS = 3000

const isHeld = (error: unknown): boolean =>
  process.platform === 'win32' && ['EPERM', 'EACCES', 'EBUSY'].includes((error as NodeJS.ErrnoException).code ?? '')

function retryWhileHeld(change: () => void, patienceMs: number): void {
  const deadline = performance.now() + patienceMs
  for (;;) {
    try {
      return change()
    } catch (error) {
      if (!isHeld(error) || performance.now() > deadline) throw error
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MS)
    }
  }
}

export function cannotChange(verb: 'write' | 'delete', path: string, error: unknown): ProjectError {
  const remedy = isHeld(error)
    ? 'Close the program that has it open, or check that neither it nor its folder is read-only.'
    : 'Check that its folder is writable.'
  return new ProjectError(`Cannot ${verb} ${path}: ${(error as Error).message}. ${remedy}`)
}

/** Moves `draft`, which holds `contents`, to `path`. The draft may be left behind. */
export function replaceFile(draft: string, path: string, contents: string | Uint8Array): void {
  try {
    retryWhileHeld(() => renameSync(draft, path), RENAME_PATIENCE_MS)
  } catch (error) {
    if (!isHeld(error)) throw error
    // A program that keeps a file open for longer usually still lets others write into it.
    retryWhileHeld(() => writeFileSync(path, contents), PATIENCE_MS)
  }
}

/** A file that is missing is no error. */
export function removeFile(path: string): void {
  try {
    retryWhileHeld(() => rmSync(path, { force: true }), PATIENCE_MS)
  } catch (error) {
    throw cannotChange('delete', path, error)
  }
}

/** Removes a temporary file or folder of Diorama's own. */
export function discard(path: string): void {
  try {
    retryWhileHeld(() => rmSync(path, { recursive: true, force: true }), RENAME_PATIENCE_MS)
  } catch {
    // A leftover must not fail the work that it served, or hide that work's own error.
  }
}
