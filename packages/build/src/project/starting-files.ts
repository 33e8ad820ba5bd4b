import { join } from 'node:path'
import { includedFiles } from '../legacy/sources.js'
import { loadProject } from './project.js'

/** The files of a scene that a build reads though nothing imports them: its entry, its composites and their scripts. */
export function startingFilesOf(folder: string): string[] {
  const { dir, api, entry, sceneJson, tsconfig, composites } = loadProject(folder)
  return [
    entry,
    ...(api === 'class' ? includedFiles(dir, sceneJson.main, tsconfig) : []),
    ...[...composites.files, ...composites.scripts.map(({ file }) => file)].map((path) => join(dir, path))
  ]
}
