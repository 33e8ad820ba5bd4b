import { join, resolve } from 'node:path'
import { isFile, isObject, readJson } from './files.js'

const WORKSPACE = 'dcl-workspace.json'

/** The scene folders that a `dcl-workspace.json` lists, or the folder itself if it has none. */
export function projectsOf(dir: string): string[] {
  if (!isFile(join(dir, WORKSPACE))) return [dir]
  const file = readJson(join(dir, WORKSPACE), WORKSPACE)
  const { folders } = file.value
  if (!Array.isArray(folders) || folders.length === 0)
    return file.refuse(['folders'], '"folders" must list the scenes. Write it as [{ "path": "my-scene" }].')
  return folders.map((folder: unknown, i) => {
    if (!isObject(folder) || typeof folder.path !== 'string')
      return file.refuse(['folders', i], 'each folder needs a path. Write it as { "path": "my-scene" }.')
    const scene = resolve(dir, folder.path.replaceAll('\\', '/'))
    return isFile(join(scene, 'scene.json'))
      ? scene
      : file.refuse(
          ['folders', i, 'path'],
          `there is no scene.json in "${folder.path}". Correct the path, or remove it.`
        )
  })
}
