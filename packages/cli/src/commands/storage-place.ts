/** Where a scene's storage is when the scene is run from its folder. */
import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { ProjectError, type SceneJson, storagePathOf } from '@diorama/build'

/** Where the official SDK keeps it. */
export const OFFICIAL_STORAGE = 'node_modules/@dcl/sdk-commands/.runtime-data/server-storage.json'

/** Makes the default folder if need be, and keeps it out of git: it holds secrets. */
export function preparedStoragePath(dir: string, sceneJson: SceneJson, data: string | undefined): string {
  const path = storagePathOf(dir, sceneJson, data)
  try {
    if (data === undefined && !existsSync(dirname(path))) {
      mkdirSync(dirname(path))
      writeFileSync(join(dirname(path), '.gitignore'), '*\n')
    }
  } catch (error) {
    throw new ProjectError(
      `Cannot make ${dirname(path)}: ${(error as Error).message}. Name another folder with --data.`
    )
  }
  return path
}
