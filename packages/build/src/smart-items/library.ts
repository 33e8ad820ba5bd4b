/** Where the smart items' library is. */
import { installedDir } from '../bundle/implicit-packages.js'
import { assetPacksDir } from '../bundle/sdk-paths.js'
import { realPath } from '../project/paths.js'

/** It takes a path on disk, or a source's name in a map. */
export const isSmartItemFile = (path: string): boolean =>
  /(^|[\\/])node_modules[\\/]@dcl[\\/]asset-packs[\\/]/.test(path)

/** The scene's own copy, or else the one that comes with Diorama. */
export const libraryDirOf = (sceneDir: string): string =>
  realPath(installedDir('@dcl/asset-packs', sceneDir) ?? assetPacksDir())
