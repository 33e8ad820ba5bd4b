/**
 * What `diorama switch` has replaced in a project, kept there so that `--back` works on any machine. Its name starts with
 * a dot, so it is never deployed.
 */
import { join } from 'node:path'
import { isFile, isObject, readJson, writeAtomically } from '@diorama/build'

export const RECORD_PATH = 'vendor/.diorama-switch.json'
const FORMAT = 1

export interface SwitchRecord {
  /** Each file as it was, in base64, by its path from the project's folder. It is null for one that did not exist. */
  originals: Record<string, string | null>
  /** The tarballs that the switch has put there. */
  added: string[]
  /** A digest of the composites that the original `main.crdt` was built from. */
  composites: string
}

const RESTORABLE = /^(package\.json|package-lock\.json|tsconfig\.json|\.gitignore|main\.crdt)$/
const TARBALL_PATH = /^vendor\/diorama-as-[\w-]+\.tgz$/

/** Nothing for a project that is not switched. The file may come from a stranger, so it can name no other path. */
export function readRecord(dir: string): SwitchRecord | undefined {
  if (!isFile(join(dir, RECORD_PATH))) return undefined
  const { value, refuse } = readJson(join(dir, RECORD_PATH), RECORD_PATH)
  const { format, originals, added, composites } = value
  if (typeof format === 'number' && format > FORMAT)
    refuse(['format'], 'a later Diorama has switched this project. Use that one.')
  const isOriginal = ([path, text]: [string, unknown]): boolean =>
    RESTORABLE.test(path) && (text === null || typeof text === 'string')
  const isSound =
    format === FORMAT &&
    isObject(originals) &&
    typeof originals['package.json'] === 'string' &&
    Object.entries(originals).every(isOriginal) &&
    Array.isArray(added) &&
    added.every((path) => TARBALL_PATH.test(path))
  if (!isSound) refuse([], 'this record of "diorama switch" is damaged. Restore it from version control.')
  return { originals, added, composites } as SwitchRecord
}

export function writeRecord(dir: string, record: SwitchRecord): void {
  writeAtomically(join(dir, RECORD_PATH), `${JSON.stringify({ format: FORMAT, ...record }, null, 2)}\n`)
}
