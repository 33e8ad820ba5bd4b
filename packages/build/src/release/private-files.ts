/**
 * Recognises the files of a server that must never leave a scene's folder, by what they hold and wherever they lie.
 *
 * On POSIX systems, closing any descriptor of a file drops all of the process's locks on that file. This process may have
 * a storage open, so a file that could be a live SQLite database is looked at by another process, and never opened here.
 */
import { execFileSync } from 'node:child_process'
import { closeSync, openSync, readdirSync, readFileSync, readSync, type Stats, statSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { constants, gunzipSync } from 'node:zlib'
import { decodeSavedText } from '@diorama/ecs/internal'
import { nodeEnvironment } from '../node-program.js'
import { isFile, isObject } from '../project/files.js'
import { isSameFile } from '../project/paths.js'

const HEAD_BYTES = 100
/** SQLite locks a database and its index, and both always hold a whole number of pages of at least this size. */
const SMALLEST_PAGE_BYTES = 512
const MAX_OFFICIAL_STORAGE_BYTES = 64 * 1024 * 1024
const MAX_REMEMBERED = 100_000
/** This holds a gzip file's header and the start of its contents, and unpacks to 4 MiB at most. */
const COMPRESSED_HEAD_BYTES = 4096

/** In hexadecimal: a database with the application id "DIOR", a write-ahead log, its index, and a rollback journal. */
const SQLITE_HEAD = /^(53514c69746520666f726d6174203300.{104}44494f52|377f068[23]|18e22d0000000000|d9d505f920a163d7)/
const BESIDE_DATABASE = /-(wal|shm|journal)$/

const PRINT_HEADS = `
  for (const path of JSON.parse(fs.readFileSync(0))) {
    const head = Buffer.alloc(${HEAD_BYTES})
    try {
      const file = fs.openSync(path)
      fs.readSync(file, head)
      fs.closeSync(file)
    } catch {}
    console.log(head.toString('hex'))
  }`

/** By path. A verdict holds for as long as the file is unchanged. */
const verdicts = new Map<string, { stamp: string; isStorage: boolean }>()

const stampOf = ({ dev, ino, size, mtimeMs, ctimeMs }: Stats): string => [dev, ino, size, mtimeMs, ctimeMs].join()
const statsOf = (path: string): Stats | undefined => {
  try {
    return statSync(path)
  } catch {
    return
  }
}

/** A file that cannot be read gives zeros. Whoever reads it later reports that. */
function headOf(path: string, length = HEAD_BYTES): Buffer {
  const head = Buffer.alloc(length)
  try {
    const file = openSync(path, 'r')
    readSync(file, head)
    closeSync(file)
  } catch {
    // The zeros match no kind of storage.
  }
  return head
}

function headsFromAnotherProcess(paths: string[]): Buffer[] {
  if (paths.length === 0) return []
  const options = { input: JSON.stringify(paths), env: { ...nodeEnvironment(), NODE_OPTIONS: '' }, maxBuffer: Infinity }
  const lines = String(execFileSync(process.execPath, ['-e', PRINT_HEADS], options)).split('\n')
  if (lines.length <= paths.length)
    throw new Error(`${process.execPath} did not run as Node, so private files cannot be told from others.`)
  return paths.map((_, i) => Buffer.from(lines[i], 'hex'))
}

/** What `diorama storage export` writes, also in UTF-16. `server/storage/export-format.ts` has the format. */
const isExport = (head: Buffer): boolean =>
  /^\W*\{\s*"format"\s*:\s*"diorama-storage"/.test(head.toString('latin1').replaceAll('\0', ''))

/** The official SDK's server-storage.json, which an author may have copied here to import it. */
function isOfficialStorage(head: Buffer, readAll: () => Buffer): boolean {
  const start = head.toString('latin1').replaceAll('\0', '')
  if (!/^\W*\{\s*"(env|world|players)"\s*:\s*\{/.test(start)) return false
  try {
    const value: unknown = JSON.parse(decodeSavedText(readAll(), (part) => Buffer.from(part).toString()).text)
    return isObject(value) && Object.keys(value).sort().join() === 'env,players,world'
  } catch {
    return false
  }
}

/** `readAll` gives the whole contents, and may throw if they are too large. */
const holdsStorage = (head: Buffer, readAll: () => Buffer): boolean =>
  SQLITE_HEAD.test(head.toString('hex')) || isExport(head) || isOfficialStorage(head, readAll)

/** Also looks inside a gzip file, which is no live database and so is safe to open here. */
function isStorageFile(path: string, head: Buffer, size: number): boolean {
  const readAll = (): Buffer => (size > MAX_OFFICIAL_STORAGE_BYTES ? Buffer.alloc(0) : readFileSync(path))
  if (head[0] !== 0x1f || head[1] !== 0x8b) return holdsStorage(head, readAll)
  try {
    const packed = headOf(path, Math.min(size, COMPRESSED_HEAD_BYTES))
    const start = gunzipSync(packed, { finishFlush: constants.Z_SYNC_FLUSH }).subarray(0, HEAD_BYTES)
    return holdsStorage(start, () => gunzipSync(readAll(), { maxOutputLength: MAX_OFFICIAL_STORAGE_BYTES }))
  } catch {
    // It only starts like a gzip file.
    return false
  }
}

/** Those of these files that hold a server's stored values. */
export function storageFilesAmong(paths: string[]): Set<string> {
  if (verdicts.size > MAX_REMEMBERED) verdicts.clear()
  const withDatabases = new Set(paths.flatMap((path) => [path, path.replace(BESIDE_DATABASE, '')]))
  const unknown = [...withDatabases].flatMap((path) => {
    const stats = statsOf(path)
    if (stats?.isFile() && stats.size > 0) return verdicts.get(path)?.stamp === stampOf(stats) ? [] : { path, stats }
    verdicts.delete(path)
    return []
  })
  const lockable = unknown.flatMap(({ path, stats }) => (stats.size % SMALLEST_PAGE_BYTES === 0 ? path : []))
  const heads = new Map(headsFromAnotherProcess(lockable).map((head, i) => [lockable[i], head]))
  for (const { path, stats } of unknown) {
    const head = heads.get(path) ?? headOf(path)
    const isStorage = isStorageFile(path, head, stats.size)
    // On Windows, a file that another program held could not be read. It is looked at again the next time.
    const mayBeUnread = process.platform === 'win32' && head.every((byte) => byte === 0)
    verdicts.set(path, { stamp: mayBeUnread ? '' : stampOf(stats), isStorage })
  }
  // A log is empty at first, so the database that it belongs to decides.
  const isStorage = (path: string): boolean => verdicts.get(path)?.isStorage ?? false
  return new Set(paths.filter((path) => isStorage(path) || isStorage(path.replace(BESIDE_DATABASE, ''))))
}

/** How the page of `diorama check` begins. */
export const CHECK_PAGE_START = '<!doctype html><!-- diorama check -->'

/** Whether this is such a page, which quotes the scene's errors and names its private files. A formatter may have been over it. */
export const isCheckPage = (path: string): boolean =>
  /\.html?$/i.test(path) && headOf(path).includes('<!-- diorama check -->')

/** Whether this is the scene's `.env` under another name, through a link. */
export function isVariablesFile(dir: string, path: string): boolean {
  const own = join(dir, '.env')
  if (!isFile(own) || !isFile(path)) return false
  // The ids of NTFS do not fit a number, and some network drives give every file the id 0.
  const [variables, file] = [own, path].map((each) => statSync(each, { bigint: true }))
  return variables.ino === 0n ? isSameFile(own, path) : variables.ino === file.ino && variables.dev === file.dev
}

/** Whether a server keeps published scenes in this folder. It holds their source maps and their servers' code. */
export function isPublishedFolder(folder: string): boolean {
  if (basename(folder) !== 'published' || !statsOf(join(folder, 'contents'))?.isDirectory()) return false
  return readdirSync(join(folder, 'contents')).every((name) => /^[0-9a-f]{64}(\.|$)/.test(name))
}

/** For a watcher, to which a server's writes are no change to the scene. It goes by names, since the file may be gone. */
export function isWrittenByServer(path: string): boolean {
  return /\.sqlite(-wal|-shm|-journal)?$/.test(path) || [dirname(path), dirname(dirname(path))].some(isPublishedFolder)
}
