/**
 * The source maps of bundles that have left a scene's folder. Players go on running a bundle long after its sources have
 * changed, and their errors can be read only with its map. The maps lie in the data folder, which never leaves.
 */
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { SourceMapMarks } from '@diorama/crdt'
import { writeAtomically } from '../project/files.js'
import { DATA_FOLDER } from '../project/server-data.js'

/** Deployed maps are counted apart, so that publishing often cannot push out the one that explorers need. */
export type MapOrigin = 'deployed' | 'served'

export interface KeptMap {
  id: string
  origin: MapOrigin
  /** Nothing if the file has gone or is damaged. */
  read(): string | undefined
}

const FILE_NAME = /^(deployed|served)-([0-9a-f]{16})\.js\.map$/
const MAX_KEPT_PER_ORIGIN = 50

const folderOf = (dir: string): string => join(dir, DATA_FOLDER, 'maps')

/** The id of the bundle that a map belongs to. Nothing for a damaged map, or one that an earlier release made. */
export function bundleIdOfMap(sourceMap: string): string | undefined {
  try {
    return (JSON.parse(sourceMap) as SourceMapMarks).dioramaBundle?.id
  } catch {
    return
  }
}

/** Places can be found without the text of the sources, which is most of a map. */
export const withoutSources = (sourceMap: string): string =>
  JSON.stringify({ ...JSON.parse(sourceMap), sourcesContent: undefined })

function readMapOf(id: string, path: string): string | undefined {
  try {
    const sourceMap = readFileSync(path, 'utf8')
    return bundleIdOfMap(sourceMap) === id ? sourceMap : undefined
  } catch {
    return
  }
}

/** The newest comes first. */
export function keptMaps(dir: string): (KeptMap & { path: string })[] {
  const folder = folderOf(dir)
  const found = (statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(folder) : []).flatMap(
    (name) => {
      const [, origin, id] = FILE_NAME.exec(name) ?? []
      const path = join(folder, name)
      const stats = id ? statSync(path, { throwIfNoEntry: false }) : undefined
      return stats
        ? { id, origin: origin as MapOrigin, path, timeMs: stats.mtimeMs, read: () => readMapOf(id, path) }
        : []
    }
  )
  return found.sort((a, b) => b.timeMs - a.timeMs)
}

/** Returns warnings. A map that cannot be kept is no reason to hold back a release. */
export function keepMaps(dir: string, origin: MapOrigin, sourceMaps: (string | undefined)[]): string[] {
  try {
    for (const sourceMap of sourceMaps) {
      const id = sourceMap && bundleIdOfMap(sourceMap)
      if (!id || !FILE_NAME.test(`${origin}-${id}.js.map`)) continue
      if (!existsSync(join(dir, DATA_FOLDER))) {
        mkdirSync(join(dir, DATA_FOLDER))
        writeFileSync(join(dir, DATA_FOLDER, '.gitignore'), '*\n')
      }
      writeAtomically(join(folderOf(dir), `${origin}-${id}.js.map`), withoutSources(sourceMap))
    }
    const ofOrigin = keptMaps(dir).filter((each) => each.origin === origin)
    for (const { path } of ofOrigin.slice(MAX_KEPT_PER_ORIGIN)) rmSync(path, { force: true })
    return []
  } catch (error) {
    return [
      `warning: the source map cannot be kept in ${folderOf(dir)} (${(error as Error).message}). To read this bundle's stacks later, you will need the sources as they are now.`
    ]
  }
}
