/** The files that belong to a scene's server, and never to its players: `.env` and the storage. */
import { createHash } from 'node:crypto'
import { join, resolve } from 'node:path'
import { parse } from 'dotenv'
import { isFile, isObject, readText } from './files.js'
import { ProjectError } from './project-error.js'
import type { SceneJson } from './scene-json.js'

/** In the scene's folder. A name with a leading dot is never deployed. */
export const DATA_FOLDER = '.diorama'

export function readVariables(dir: string): Record<string, string> {
  const path = join(dir, '.env')
  if (!isFile(path)) return {}
  const text = readText(path, '.env').replace(/\r\n?/g, '\n')
  const variables = parse(text)
  // dotenv passes over a line that it cannot read, and the scene would run without that variable.
  const longValues = Object.values(variables).filter((value) => value.includes('\n'))
  const stray = text.split('\n').findIndex((line) => {
    const isInValue = longValues.some((value) => value.includes(line.replace(/["'`]\s*(#.*)?$/, '').slice(0, 200)))
    return !/^\s*(#|$)/.test(line) && Object.keys(parse(line)).length === 0 && !isInValue
  })
  if (stray < 0) return variables
  throw new ProjectError(`.env:${stray + 1}: this line sets no variable. Write it as NAME=value, or start it with #.`)
}

/**
 * With a data folder, which scenes may share, the file is named after the place where the scene is deployed: its world
 * and its base parcel. So it does not depend on where the scene's own folder is.
 */
export function storagePathOf(dir: string, { worldConfiguration, scene }: SceneJson, data?: string): string {
  if (data === undefined) return resolve(dir, DATA_FOLDER, 'storage.sqlite')
  const world = String((isObject(worldConfiguration) && worldConfiguration.name) || 'genesis').toLowerCase()
  const name = /^[\w.-]{1,100}$/.test(world) ? world : createHash('sha256').update(world).digest('hex').slice(0, 16)
  return resolve(data, `${name}_${scene.base.replace(',', '_')}.sqlite`)
}
