import { resolve } from 'node:path'
import type { Metafile } from 'esbuild'
import { isFile, readText } from '../project/files.js'
import { isSdkFile } from '../bundle/plugins.js'
import type { Project } from '../project/project.js'
import { sdkModuleOf } from '../bundle/sdk-paths.js'

const NEEDS_SERVER = /\b(isServer|registerMessages|registerRequests)\s*\(/

/** Warns of a scene that is written for an authoritative server and does not ask for one. It would run, and do nothing. */
export function missingServerWarnings({ dir, sceneJson }: Project, { inputs }: Metafile): string[] {
  if (sceneJson.authoritativeMultiplayer !== undefined) return []
  for (const [label, { imports }] of Object.entries(inputs)) {
    const path = resolve(dir, label)
    if (label.includes('node_modules/') || isSdkFile(path) || !isFile(path)) continue
    const modules = imports.flatMap(({ original, external }) => (!external && original && sdkModuleOf(original)) || [])
    const use = modules.includes('server/index')
      ? '@dcl/sdk/server'
      : modules.some((module) => module.startsWith('network/')) && NEEDS_SERVER.exec(readText(path, label))?.[1]
    if (use)
      return [
        `warning: ${label} uses ${use}, but this scene has no server. Add "authoritativeMultiplayer": true to scene.json, or false if it needs none.`
      ]
  }
  return []
}
