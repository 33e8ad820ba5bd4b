import { join } from 'node:path'
import { NO_COMPOSITES } from '../project/composites.js'
import { ENTRIES } from '../project/entry-file.js'
import { isFile } from '../project/files.js'
import { realPath } from '../project/paths.js'
import { ProjectError } from '../project/project-error.js'
import type { Project, ProjectOptions } from '../project/project.js'
import { readTsconfig } from '../project/tsconfig.js'

/** The folder that a library is built to. */
export const LIBRARY_OUTPUT = 'dist'

/** Reads a folder that has no scene.json, as a project whose types can be checked. It stands on one parcel. */
export function loadLibrary(folder: string, { inputs }: Pick<ProjectOptions, 'inputs'> = {}): Project {
  const dir = realPath(folder)
  const entry = ENTRIES.sdk7.map((path) => join(dir, path)).find(isFile)
  if (!entry) throw new ProjectError(`There is no src/index.ts in ${dir}. Create it, and export the library's API.`)
  const tsconfig = readTsconfig(dir, undefined, inputs)
  return {
    dir,
    sceneJson: { main: `${LIBRARY_OUTPUT}/index.js`, scene: { base: '0,0', parcels: ['0,0'] } },
    api: 'sdk7',
    entry,
    tsconfig: { ...tsconfig, exclude: [...(tsconfig.exclude ?? []), join(dir, LIBRARY_OUTPUT)] },
    composites: NO_COMPOSITES,
    initialState: undefined,
    inputs
  }
}
