/** Finds the SQLite file that a storage command means, and never guesses between two. */
import { existsSync, readdirSync, statSync } from 'node:fs'
import { basename, dirname, join, relative, resolve } from 'node:path'
import { isFile, ProjectError, readSceneJson, storagePathOf } from '@diorama/build'
import { UsageError } from '../usage-error.js'
import { nameOf } from './served-scene.js'

export interface FileFlags {
  dir: string
  data?: string
  name?: string
  create?: boolean
}

/** What a command does, which decides whether it may make a storage where there is none. */
export type Intent = 'read' | 'delete' | 'write' | 'import'

const EXTENSION = '.sqlite'
const PUBLISHED = 'published'
const MAX_LISTED = 20

const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory()

/** The storages of a data folder: those of scenes that are served from folders, and then those of published ones. */
const storagesIn = (folder: string): string[] =>
  [folder, join(folder, PUBLISHED)].filter(isFolder).flatMap((each) =>
    readdirSync(each)
      .filter((name) => name.endsWith(EXTENSION) && isFile(join(each, name)))
      .sort()
      .map((name) => join(each, name))
  )

function listOf(files: string[]): string {
  const names = files.map((file) => basename(file, EXTENSION))
  const lines = files.slice(0, MAX_LISTED).map((file, i) => {
    const path = relative('', file)
    const isNamedOnce = names.indexOf(names[i]) === names.lastIndexOf(names[i])
    return isNamedOnce ? `\n  --name ${names[i]}   for ${path}` : `\n  --data ${path}`
  })
  return lines.join('') + (files.length > MAX_LISTED ? `\n  and ${files.length - MAX_LISTED} more` : '')
}

/** The files that the flags could mean. A new storage would be the first. */
function candidatesIn(folder: string, { dir, data, name }: FileFlags, stored: string[]): string[] {
  const named = (stem: string): string[] => [PUBLISHED, ''].map((part) => join(folder, part, stem + EXTENSION))
  if (name !== undefined) return named(name)
  if (data === undefined) return [storagePathOf(dir, readSceneJson(dir))]
  if (isFile(join(dir, 'scene.json'))) return [storagePathOf(dir, readSceneJson(dir), data), ...named(nameOf(dir))]
  // With no scene at hand, as beside a backup, a folder's only storage needs no name.
  return dir === '.' ? stored : named(nameOf(dir))
}

/** Whether the flags name a place for a new storage beyond doubt. */
function isNewOnPurpose(flags: FileFlags, intent: Intent, folder: string, stored: string[]): boolean {
  const { dir, data, name, create } = flags
  if (intent === 'read' || intent === 'delete') return false
  if (create || (data === undefined && name === undefined)) return true
  // Such a path was meant as one storage, or lies one folder too deep.
  if (folder.endsWith(EXTENSION) || (basename(folder) === PUBLISHED && stored.length > 0)) return false
  if (name !== undefined) return intent === 'import' && stored.length === 0
  // A scene that is served from its folder may get its values before its first run. But beside published scenes, a write
  // is more likely meant for one of those, under another name.
  return isFile(join(dir, 'scene.json')) && !stored.some((file) => dirname(file) !== folder)
}

/** The file that it gives may be missing only if the command is to make it. */
export function findStorageFile(flags: FileFlags, intent: Intent): string {
  const { dir, data, name } = flags
  if (name !== undefined && !/^\w[\w.,-]*$|^-[\w-]*$/.test(name))
    throw new UsageError(
      '--name takes the name that a scene was published under, and no path. Give a path with --data.'
    )
  if (data !== undefined && isFile(data)) {
    if (name !== undefined) throw new UsageError('--data names a file already. Leave --name out.')
    return resolve(data)
  }
  const folder = resolve(data ?? join(dir, '.diorama'))
  const stored = storagesIn(folder)
  const candidates = candidatesIn(folder, flags, stored)
  const found = candidates.filter((file) => isFile(file))
  if (found.length === 1) return found[0]
  if (found.length > 1)
    throw new ProjectError(`${folder} has more than one storage that could be meant. Choose one:${listOf(found)}`)
  if (candidates.length > 0 && isNewOnPurpose(flags, intent, folder, stored)) return candidates[0]

  const missing = `There is no storage ${candidates.length > 0 ? `at ${candidates[0]}` : `in ${folder}`}.`
  const making =
    candidates.length > 0 ? ' To make a new one, add --create.' : ' To make one, name its scene with --dir or --name.'
  const remedy =
    stored.length > 0
      ? ` These are there:${listOf(stored)}`
      : ' Check --dir and --data, or name a server with --target.'
  throw new ProjectError(missing + (intent === 'write' || intent === 'import' ? making : '') + remedy)
}
