/** Starts a scene's bundle in a sandbox against a world, with what its folder holds. `diorama run` and tests share this. */
import { createRequire } from 'node:module'
import { basename, join, resolve } from 'node:path'
import {
  createSceneFiles,
  displayPath,
  isFile,
  ProjectError,
  initialStateOf,
  readSceneJson,
  readText
} from '@diorama/build'
import { type Bundle, SceneHost, type SceneHostOptions, Simulation, type SimulationOptions } from '@diorama/host'
import { loadEngine } from '@diorama/sandbox/node'

export interface OpenOptions
  extends
    Omit<SimulationOptions, 'sceneJson'>,
    Pick<SceneHostOptions, 'limits' | 'seed' | 'startTimeMs' | 'onLog' | 'onError'> {}

let draco: Promise<unknown> | undefined

/** What a simulation takes from a folder. One with no scene.json is a scene of one parcel, with no files. */
export function folderOptions(
  dir: string | undefined
): Pick<SimulationOptions, 'sceneJson' | 'layout' | 'files' | 'loadDraco'> {
  if (dir === undefined || !isFile(join(dir, 'scene.json'))) return { sceneJson: '{}' }
  const layout = readSceneJson(dir)
  const loadDraco = (): Promise<unknown> =>
    (draco ??= createRequire(import.meta.url)('draco3dgltf').createDecoderModule())
  return { sceneJson: JSON.stringify(layout), layout, files: createSceneFiles(dir), loadDraco }
}

/** `path` is from the working folder, or else from the scene's. A `.map` file beside it is used. */
export function readBundle(dir: string, path: string): Bundle {
  const file = [resolve(path), resolve(dir, path)].find(isFile)
  if (!file) throw new ProjectError(`There is no bundle at ${path}. Give the path of a built .js file.`)
  const label = displayPath(dir, file).startsWith('..') ? basename(file) : displayPath(dir, file)
  return {
    code: readText(file, label),
    path: label,
    sourceMap: isFile(`${file}.map`) ? readText(`${file}.map`, `${label}.map`) : undefined
  }
}

export async function openScene(dir: string, bundle: Bundle, options: OpenOptions): Promise<Simulation> {
  const initialState = options.initialState ?? initialStateOf(dir)
  const simulationOptions = {
    ...folderOptions(dir),
    ...options,
    initialState
  }
  const engine = await loadEngine()
  return Simulation.start(simulationOptions, (link) =>
    SceneHost.start({ ...options, ...link, engine, bundle, hasEntities: initialState !== undefined })
  )
}
