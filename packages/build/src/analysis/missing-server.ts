import { sdkModuleOf } from '../bundle/sdk-paths.js'
import type { Project } from '../project/project.js'
import type { SceneFacts } from './scene-facts.js'

const NEEDS_SERVER = /\b(isServer|registerMessages|registerRequests)\s*\(/

/** Warns of a scene that is written for an authoritative server and does not ask for one. It would run, and do nothing. */
export function missingServerWarnings({ sceneJson }: Project, { files }: SceneFacts): string[] {
  if (sceneJson.authoritativeMultiplayer !== undefined) return []
  for (const file of files.filter(({ isLibrary }) => !isLibrary)) {
    const modules = [...file.imports.keys()].flatMap((path) => sdkModuleOf(path) ?? [])
    const use = modules.includes('server/index')
      ? '@dcl/sdk/server'
      : modules.some((module) => module.startsWith('network/')) && NEEDS_SERVER.exec(file.text)?.[1]
    if (use)
      return [
        `warning: ${file.label} uses ${use}, but this scene has no server. Add "authoritativeMultiplayer": true to scene.json, or false if it needs none.`
      ]
  }
  return []
}
