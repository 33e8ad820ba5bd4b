import { existsSync, realpathSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { decodeMessages } from '@diorama/crdt'
import { isFile, readBytes } from './files.js'
import { ProjectError } from './project-error.js'
import { readSceneJson, type SceneJson } from './scene-json.js'
import { readTsconfig, type Tsconfig } from './tsconfig.js'

/** A scene's folder, read and checked. Paths are absolute. */
export interface Project {
  dir: string
  sceneJson: SceneJson
  tsconfig: Tsconfig
  entry: string
}

const ENTRIES = ['src/index.ts', 'src/index.tsx', 'src/index.js']

export function loadProject(folder: string): Project {
  // The bundler and the compiler report real paths.
  const dir = existsSync(folder) ? realpathSync(folder) : resolve(folder)
  const sceneJson = readSceneJson(dir)
  const entry = ENTRIES.map((path) => join(dir, path)).find(isFile)
  if (!entry)
    throw new ProjectError(`There is no ${ENTRIES[0]} in ${dir}. Create it, and export a function called main.`)
  if (join(dir, sceneJson.main) === entry)
    throw new ProjectError(`scene.json: "main" would overwrite ${sceneJson.main}. Set it to "bin/index.js".`)
  return { dir, sceneJson, entry, tsconfig: readTsconfig(dir) }
}

/** The entities that a scene starts with, if it has any. */
export function readMainCrdt(dir: string): Uint8Array | undefined {
  const path = join(dir, 'main.crdt')
  if (!isFile(path)) return
  const bytes = readBytes(path, 'main.crdt')
  const { fault } = decodeMessages(bytes)
  if (fault)
    throw new ProjectError(`main.crdt is damaged: ${fault}. Restore it, or save the scene again in its editor.`)
  return bytes.length > 0 ? bytes : undefined
}
