import { createRequire } from 'node:module'
import type Database from 'libsql'
import { StorageError } from './store.js'

/** Loads SQLite when a file is first opened, so that all else works on a machine that it has no binary for. */
export function loadSqlite(path: string): typeof Database {
  try {
    return createRequire(import.meta.url)('libsql')
  } catch (error) {
    const [cause] = (error as Error).message.split('\n')
    const remedy =
      process.platform === 'win32' && process.arch !== 'x64'
        ? 'Use the x64 build of Node, which Windows on Arm also runs, and install again.'
        : 'Install again on this machine, with optional dependencies, or use a machine with Linux, macOS or x64 Windows.'
    throw new StorageError(
      500,
      `Cannot open ${path}: SQLite has no working binary for ${process.platform}-${process.arch} (${cause}). ${remedy} Scenes with no server need no SQLite, and nor do tests that keep their storage in memory.`
    )
  }
}
