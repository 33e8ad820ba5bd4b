import { dirname, join } from 'node:path'
import { isFile, readJson } from '@diorama/build'

export const OWN_NAME = 'diorama-sdk'

/**
 * The name by which files in `dir` can import Diorama. Node's resolver is not asked, since pnpm's launchers give it
 * folders that an editor does not search.
 */
export function installedName(dir: string): string {
  const isDiorama = (name: string): boolean => {
    const path = join(dir, 'node_modules', name, 'package.json')
    return isFile(path) && readJson(path, path).value.name === OWN_NAME
  }
  return [OWN_NAME, '@dcl/sdk'].find(isDiorama) ?? (dirname(dir) === dir ? OWN_NAME : installedName(dirname(dir)))
}
