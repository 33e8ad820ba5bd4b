/** Reads what a host or a server needs from a scene's folder in order to run it. */
import { basename, join, resolve } from 'node:path'
import { displayPath, isFile, readText } from './files.js'
import { isWithin } from './paths.js'
import { ProjectError } from './project-error.js'
import { audienceOf } from '../release/bundle-marks.js'
import { createSceneFiles, type SceneFiles } from '../release/scene-files.js'
import { readSceneJson, type SceneJson } from './scene-json.js'
import { readVariables } from './server-data.js'

interface Bundle {
  code: string
  path: string
  sourceMap?: string
}

interface SceneSource {
  /** @unpublished */
  folder: string
  bundle: Bundle
  initialState: Uint8Array | undefined
  sceneJson: SceneJson
  files: SceneFiles
  variables: Record<string, string>
}

/** What a simulation takes from a folder. One with no scene.json is a scene of one parcel, with no files. */
export function folderOptions(dir: string | undefined): {
  sceneJson: string
  layout?: SceneJson
  files?: SceneFiles
  folder?: string
} {
  if (dir === undefined || !isFile(join(dir, 'scene.json'))) return { sceneJson: '{}' }
  const layout = readSceneJson(dir)
  return { sceneJson: JSON.stringify(layout), layout, files: createSceneFiles(dir), folder: resolve(dir) }
}

export function isAuthoritative(dir: string): boolean {
  return isFile(join(dir, 'scene.json')) && readSceneJson(dir).authoritativeMultiplayer === true
}

/** What a server takes from a folder. */
export function sceneSourceOf(
  dir: string,
  { code, path, sourceMap }: Bundle,
  initialState: Uint8Array | undefined
): SceneSource {
  if (audienceOf(code) === 'players')
    throw new ProjectError(
      `${path} is a players' bundle, which has no code for a server. Build it again without --for-players.`
    )
  const bundle = { code, path, sourceMap }
  return {
    folder: resolve(dir),
    bundle,
    initialState,
    sceneJson: readSceneJson(dir),
    files: createSceneFiles(dir),
    variables: readVariables(dir)
  }
}

/** `path` is from the working folder, or else from the scene's. A `.map` file beside it is used. */
export function readBundle(dir: string, path: string): Bundle {
  const file = [resolve(path), resolve(dir, path)].find(isFile)
  if (!file) throw new ProjectError(`There is no bundle at ${path}. Give the path of a built .js file.`)
  const label = isWithin(resolve(dir), file) ? displayPath(dir, file) : basename(file)
  return {
    code: readText(file, label),
    path: label,
    sourceMap: isFile(`${file}.map`) ? readText(`${file}.map`, `${label}.map`) : undefined
  }
}
