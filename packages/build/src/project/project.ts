import { join, resolve } from 'node:path'
import { decodeMessages } from '@diorama/crdt'
import type { BuildInputs } from './build-inputs.js'
import { type Composites, NO_COMPOSITES, readComposites } from './composites.js'
import { type Api, ENTRIES, findEntry } from './entry-file.js'
import { displayPath, isFile, readBytes } from './files.js'
import { OLD_TSCONFIG } from '../legacy/paths.js'
import { isSameFile, realPath } from './paths.js'
import { ProjectError } from './project-error.js'
import { readSceneJson, type SceneJson } from './scene-json.js'
import { readTsconfig, type Tsconfig } from './tsconfig.js'

export type { Api }

/** A scene's folder, read and checked. Paths are absolute. */
export interface Project {
  dir: string
  sceneJson: SceneJson
  tsconfig: Tsconfig
  api: Api
  entry: string
  composites: Composites
  /** The entities that the scene starts with: those of its composites, or else of a `main.crdt` that it has. */
  initialState: Uint8Array | undefined
  /** The bundler and the type check note here what they read. */
  inputs?: BuildInputs
}

export interface ProjectOptions {
  /** Leaves composites unread, and `main.crdt` as it is. */
  ignoreComposite?: boolean
  /** A file to build in place of `src/index.ts`, from the scene's folder. Its bundle goes beside it. */
  single?: string
  /** Is filled with the files that the project's build reads or looks for, even if that fails. */
  inputs?: BuildInputs
}

export function loadProject(folder: string, { ignoreComposite, single, inputs }: ProjectOptions = {}): Project {
  // The bundler and the compiler report real paths.
  const dir = realPath(folder)
  const sceneJson = {
    ...readSceneJson(dir),
    ...(single && { main: displayPath(dir, resolve(dir, single)).replace(/\.\w+$/, '.js') })
  }
  const given = readTsconfig(dir, undefined, inputs)
  const { api, entry: found } = findEntry(dir, sceneJson.main, given)
  const tsconfig = api === 'sdk7' ? given : readTsconfig(dir, OLD_TSCONFIG)
  const entry = single ? [resolve(dir, single)].find(isFile) : found
  if (!entry)
    throw new ProjectError(
      `There is no ${single ?? ENTRIES[api][0]} in ${dir}. Create it${api === 'sdk7' ? ', and export a function called main' : ''}.`
    )
  if (single && isSameFile(resolve(dir, sceneJson.main), entry))
    throw new ProjectError(`The bundle would overwrite ${single}. Give --single a TypeScript file.`)
  if (isSameFile(join(dir, sceneJson.main), entry))
    throw new ProjectError(`scene.json: "main" would overwrite ${sceneJson.main}. Set it to "bin/index.js".`)
  const composites = ignoreComposite ? NO_COMPOSITES : readComposites(dir)
  const initialState = composites.crdt ?? initialStateOf(dir)
  return { dir, sceneJson, api, entry, tsconfig, composites, initialState, inputs }
}

/** What the folder's `main.crdt` holds, if anything. */
export function initialStateOf(dir: string): Uint8Array | undefined {
  const path = join(dir, 'main.crdt')
  if (!isFile(path)) return
  const bytes = readBytes(path, 'main.crdt')
  const { fault } = decodeMessages(bytes)
  if (fault)
    throw new ProjectError(`main.crdt is damaged: ${fault}. Restore it, or save the scene again in its editor.`)
  return bytes.length > 0 ? bytes : undefined
}
