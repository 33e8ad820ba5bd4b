/**
 * All that a visual editor can do to a scene's files. Each operation checks its path and acts in one synchronous run,
 * so no other request of the editor's comes between the two.
 */
import { rmdirSync, type Stats, unlinkSync } from 'node:fs'
import { posix } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import {
  type EditablePath,
  EditablePaths,
  isObject,
  ProjectError,
  readBytes,
  readJson,
  RefusedPathError,
  writeAtomically
} from '@diorama/build'

export interface FolderEntry {
  name: string
  isDirectory: boolean
}

export const MAX_EDITOR_FILE_BYTES = 128 * 1024 * 1024

const SCENE_JSON = 'scene.json'
/** These decide what is private and where a build writes, so changing them would widen the editor's own reach. */
const FIXED_SETTINGS = ['serverFiles', 'main']

/** The editor asks for files that may not exist in the normal course of its work. */
export class MissingFileError extends ProjectError {}

const isSceneJson = ({ path }: EditablePath): boolean => path.toLowerCase() === SCENE_JSON

/** Nothing unless the bytes are one object in strict JSON and UTF-8, which is all that the editor reads. */
export function plainJsonOf(bytes: Uint8Array): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes))
    return isObject(value) ? value : undefined
  } catch {
    return undefined
  }
}

function checkNewSceneJson(absolute: string, contents: Uint8Array): void {
  const next = plainJsonOf(contents)
  if (!next)
    throw new ProjectError('scene.json was not saved, since the new text is no JSON object. Reload the editor.')
  const current = readJson(absolute, SCENE_JSON).value
  const changed = FIXED_SETTINGS.find((name) => !isDeepStrictEqual(current[name], next[name]))
  if (changed)
    throw new ProjectError(
      `scene.json was not saved, since the editor may not change its "${changed}". If you have just changed that yourself, reload the editor.`
    )
}

export class EditorFiles {
  private readonly paths: EditablePaths

  constructor(dir: string) {
    this.paths = new EditablePaths(dir)
  }

  /** To the editor, a file that it may not use does not exist. */
  exists(path: string): boolean {
    try {
      return this.paths.resolve(path).stats !== undefined
    } catch (error) {
      if (error instanceof RefusedPathError) return false
      throw error
    }
  }

  read(path: string): Buffer {
    return readBytes(this.existing(path, 'file').absolute, path, MAX_EDITOR_FILE_BYTES)
  }

  stat(path: string): { size: number } {
    return { size: this.existing(path, 'file or folder').stats.size }
  }

  list(path: string): FolderEntry[] {
    return this.paths
      .entriesOf(this.existing(path, 'folder'))
      .map((entry) => ({ name: posix.basename(entry.path), isDirectory: entry.stats!.isDirectory() }))
  }

  write(path: string, contents: Uint8Array): void {
    const target = this.paths.resolve(path)
    if (target.stats?.isDirectory()) throw new ProjectError(`${JSON.stringify(path)} is a folder. Choose another name.`)
    if (contents.length > MAX_EDITOR_FILE_BYTES) throw tooLargeError(path)
    if (isSceneJson(target)) checkNewSceneJson(target.absolute, contents)
    writeAtomically(target.absolute, contents)
  }

  delete(path: string): void {
    const target = this.existing(path, 'file')
    if (isSceneJson(target)) throw new ProjectError('The editor may not delete scene.json, which every scene needs.')
    unlinkSync(target.absolute)
  }

  /** Only an empty folder is removed, since one that looks empty to the editor may hold private files. */
  removeFolder(path: string): void {
    rmdirSync(this.existing(path, 'folder').absolute)
  }

  private existing(path: string, kind: 'file' | 'folder' | 'file or folder'): EditablePath & { stats: Stats } {
    const { stats, ...found } = this.paths.resolve(path)
    if (stats && kind !== (stats.isFile() ? 'folder' : 'file')) return { ...found, stats }
    throw new MissingFileError(`The scene has no ${kind} ${JSON.stringify(path)}.`)
  }
}

export function tooLargeError(path: string): ProjectError {
  const limit = `${MAX_EDITOR_FILE_BYTES / 1024 / 1024} MB`
  return new ProjectError(`${JSON.stringify(path)} is larger than the limit of ${limit}. Make it smaller.`)
}
