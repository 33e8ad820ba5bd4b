/**
 * Compares paths as the file system does.
 *
 * One file has many names: through links everywhere, in any letter case on Windows and macOS, and by its short name on
 * Windows. Two drives have no relative path between them, so a path outside a folder need not start with "..".
 */
import { realpathSync } from 'node:fs'
import { basename, dirname, join, resolve, sep } from 'node:path'

/** The file system's own spelling of a path. The part of it that does not exist stays as it was written. */
export function realPath(path: string): string {
  const absolute = resolve(path)
  // Some Windows drives, such as RAM disks, refuse the native call. Node's own follows links but keeps the letter case.
  for (const find of [realpathSync.native, realpathSync]) {
    try {
      return find(absolute)
    } catch {
      // Try the next way.
    }
  }
  const parent = dirname(absolute)
  return parent === absolute ? absolute : join(realPath(parent), basename(absolute))
}

const keyOf = (path: string): string => (sep === '\\' ? path.replaceAll('/', sep).toLowerCase() : path)

/** Whether `path` is `folder` or lies in it. Both are absolute and have no "..". The disk is not asked, so no link is followed. */
export function isWithin(folder: string, path: string): boolean {
  const [outer, inner] = [keyOf(folder), keyOf(path)]
  return inner === outer || inner.startsWith(outer.endsWith(sep) ? outer : outer + sep)
}

/** A text that is equal for all the names of one file, but for its hard links. */
export const fileIdentity = (path: string): string => keyOf(realPath(path))

export const isSameFile = (a: string, b: string): boolean => fileIdentity(a) === fileIdentity(b)
