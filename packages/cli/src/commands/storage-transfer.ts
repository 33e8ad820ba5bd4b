/** The commands that move a whole storage. Each reads batches from one place and writes them to another. */
import { createReadStream, createWriteStream, existsSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { pipeline } from 'node:stream/promises'
import { isFile, ProjectError, readJson } from '@diorama/build'
import {
  type Batches,
  DEFAULT_QUOTA_BYTES,
  type Entry,
  officialEntries,
  readExport,
  readOfficialFile,
  sizeOf,
  SqliteBulkStore,
  startsAsExport,
  type StorageError,
  withoutVariables,
  writeExport,
  writeSqliteFile
} from '@diorama/server/storage'
import { UsageError } from '../usage-error.js'
import { localStorageAt, type PlaceFlags, remoteStorageAt } from './storage-access.js'
import { writeNewFile } from './storage-new-file.js'
import { OFFICIAL_STORAGE } from './storage-place.js'

type ImportFlags = PlaceFlags & { overwrite?: boolean }

const STANDARD_STREAM = '-'
const HEAD_BYTES = 128
/** An official file up to this size is read whole, by a parser that also takes comments. */
const WHOLE_FILE_BYTES = 1024 * 1024
const MEBIBYTE = 1024 * 1024

/** Counts the entries that pass through it. */
class Tally {
  entries = 0
  variables = 0
  bytes = 0

  async *count(batches: Batches): AsyncGenerator<Entry[]> {
    for await (const batch of batches) {
      this.entries += batch.length
      for (const entry of batch) {
        this.bytes += sizeOf(entry)
        if (entry.scope === 'env') this.variables++
      }
      yield batch
    }
  }
}

async function* snapshotOfFile(file: string): AsyncGenerator<Entry[]> {
  const store = new SqliteBulkStore(file, { onlyReads: true })
  try {
    yield* store.snapshot()
  } finally {
    store.close()
  }
}

function snapshotAt(flags: PlaceFlags & { env?: boolean }): Batches {
  const { target, env: hasVariables = true } = flags
  if (target !== undefined) return remoteStorageAt(flags).snapshot({ hasVariables })
  const batches = snapshotOfFile(localStorageAt(flags, 'read'))
  return hasVariables ? batches : withoutVariables(batches)
}

/** The entries of an export, a backup or an official file, which are told apart by how they start. */
async function* entriesOfFile(path: string): AsyncGenerator<Entry[]> {
  try {
    const head = await buffer(createReadStream(path, { end: HEAD_BYTES }))
    if (head[0] === 0x1f && head[1] === 0x8b) throw new Error('it is compressed. Unpack it first, with gunzip.')
    if (startsAsExport(head)) yield* readExport(createReadStream(path))
    else if (head.toString('latin1').startsWith('SQLite format 3')) yield* snapshotOfFile(path)
    else if (statSync(path).size > WHOLE_FILE_BYTES) yield* readOfficialFile(createReadStream(path))
    else yield officialEntries(readJson(path, path).value)
  } catch (error) {
    const { message } = error as Error
    const remedy = /disk I\/O|malformed/.test(message) ? ' The file may be cut off or damaged: take another copy.' : ''
    throw new ProjectError((message.includes(path) ? message : `${path}: ${message}`) + remedy)
  }
}

async function loadIntoFile(file: string, batches: Batches, keepsOthers: boolean): Promise<number> {
  if (!existsSync(file)) return writeNewFile(file, (draft) => writeSqliteFile(draft, batches))
  const store = new SqliteBulkStore(file, { quotaBytes: Infinity })
  return store.load(batches, { keepsOthers }).finally(() => store.close())
}

async function loadInto(flags: ImportFlags, batches: Batches): Promise<number> {
  const keepsOthers = !flags.overwrite
  try {
    if (flags.target !== undefined) return await remoteStorageAt(flags).load(batches, { keepsOthers })
    const tally = new Tally()
    const count = await loadIntoFile(localStorageAt(flags, 'import'), tally.count(batches), keepsOthers)
    if (tally.bytes > DEFAULT_QUOTA_BYTES)
      console.error(
        'These values take %d MiB, which is over the default quota. Start the server with a higher --storage-quota.',
        Math.ceil(tally.bytes / MEBIBYTE)
      )
    return count
  } catch (error) {
    const { status, message } = error as StorageError
    if (status !== 409) throw error
    throw new ProjectError(`${message} It was kept, and nothing was imported. Add --overwrite to replace such values.`)
  }
}

export async function importStorage(given: string | undefined, flags: ImportFlags): Promise<void> {
  const path = given ?? join(flags.dir, OFFICIAL_STORAGE)
  if (path !== STANDARD_STREAM && !isFile(path))
    throw new ProjectError(`There is no file ${path}. Give the path of an export, a backup or a server-storage.json.`)
  const batches = path === STANDARD_STREAM ? readExport(process.stdin) : entriesOfFile(path)
  console.log(`Imported ${await loadInto(flags, batches)}.`)
}

/** `--data` and `--name` say where the file is, and `--target` where it goes. The file stays as it is. */
export async function migrateStorage(given: string | undefined, flags: ImportFlags): Promise<void> {
  const { dir, target, overwrite } = flags
  const file = given ?? localStorageAt(flags, 'read')
  if (!isFile(file))
    throw new ProjectError(`There is no storage at ${file}. Check --dir and --data, or give the file's path.`)
  console.log(`Copied ${await loadInto({ dir, target, overwrite }, snapshotOfFile(file))}.`)
}

export async function exportStorage(path: string, flags: PlaceFlags & { env: boolean }): Promise<void> {
  if (path === STANDARD_STREAM && process.stdout.isTTY && flags.env)
    throw new UsageError(
      'An export holds the variables, which may be secrets. Give it a file or a pipe, or add --no-env.'
    )
  const tally = new Tally()
  const text = writeExport(tally.count(snapshotAt(flags)))
  if (path === STANDARD_STREAM) {
    await pipeline(text, process.stdout, { end: false })
  } else {
    await writeNewFile(path, (draft) => pipeline(text, createWriteStream(draft)))
    console.log('Exported %d to %s.', tally.entries, path)
  }
  if (tally.variables > 0)
    console.error('The export holds variables in the clear, so keep it private. --no-env leaves them out.')
}

export async function backUpStorage(path: string, flags: PlaceFlags): Promise<void> {
  if (path === STANDARD_STREAM || /[/\\]$/.test(path) || (existsSync(path) && !isFile(path)))
    throw new UsageError('A backup is a SQLite file. Give the name of a new one, such as backups/arena.sqlite.')
  const batches = snapshotAt(flags)
  console.log('Backed up %d to %s.', await writeNewFile(path, (draft) => writeSqliteFile(draft, batches)), path)
}
