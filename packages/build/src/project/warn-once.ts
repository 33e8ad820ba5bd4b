/**
 * Warnings about an author's files. One command reads a file many times and from many places, so they go straight to
 * stderr, and the process remembers which it has printed.
 */
import { createHash } from 'node:crypto'
import { mkdtempSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { discard } from './held-files.js'

/** Names a folder in which the processes of one command, such as jest's workers, leave a file for each warning. */
const SHARED_FOLDER = 'DIORAMA_PRINTED_WARNINGS'

const printed = new Set<string>()

/** Whether no other process of this command has printed the warning. */
function claim(folder: string | undefined, key: string): boolean {
  try {
    if (folder) writeFileSync(join(folder, createHash('sha1').update(key).digest('hex')), '', { flag: 'wx' })
    return true
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'EEXIST'
  }
}

/** `key` says which warnings are the same one, since their texts may name a file by different paths. */
export function warnOnce(text: string, key: string): void {
  if (printed.has(key)) return
  printed.add(key)
  if (claim(process.env[SHARED_FOLDER], key)) process.stderr.write(`${text}\n`)
}

/** From now on, a warning is printed once among this process and those that it starts. */
export function shareWarningsWithChildren(): void {
  if (process.env[SHARED_FOLDER]) return
  const folder = (process.env[SHARED_FOLDER] = mkdtempSync(join(tmpdir(), 'diorama-warnings-')))
  process.once('exit', () => discard(folder))
  for (const key of printed) claim(folder, key)
}
