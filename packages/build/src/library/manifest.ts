import { join } from 'node:path'
import { isFile, isObject, readJson } from '../project/files.js'

/** A library is a package that has the SDK as a peer, and no scene. */
export function isLibrary(dir: string): boolean {
  const path = join(dir, 'package.json')
  if (isFile(join(dir, 'scene.json')) || !isFile(path)) return false
  const { peerDependencies } = readJson(path, 'package.json').value
  return isObject(peerDependencies) && '@dcl/sdk' in peerDependencies
}
