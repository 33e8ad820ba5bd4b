import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { displayPath, projectsOf, readSceneJson } from '@diorama/build'
import { exportStatic as exportScenes } from '@diorama/preview/export'
import { developmentBuildWarnings } from '../development-build.js'
import { UsageError } from '../usage-error.js'

interface Options {
  dir: string
  destination: string
  timestamp?: number
  realmName?: string
  baseUrl?: string
  commsAdapter: string
}

function warnOfDevelopmentBuild(folder: string, sceneDir: string): void {
  const path = join(sceneDir, readSceneJson(sceneDir).main)
  const remedy = 'Run "diorama build --production", and export again into an empty folder.'
  for (const warning of developmentBuildWarnings(displayPath(folder, path), readFileSync(path), remedy))
    console.error('%s', warning)
}

export async function exportStatic({
  dir,
  destination,
  timestamp = Date.now(),
  realmName,
  baseUrl,
  commsAdapter
}: Options): Promise<void> {
  if (realmName !== undefined && !/^\w[\w.-]*$/.test(realmName))
    throw new UsageError('--realmName names a folder. Use letters, digits, dots, dashes and underscores.')
  if (realmName !== undefined && !/^https?:\/\/./.test(baseUrl ?? ''))
    throw new UsageError(
      '--realmName needs --baseUrl: the http or https address at which the destination will be served.'
    )
  const realm = realmName === undefined ? undefined : { name: realmName, baseUrl: baseUrl!, commsAdapter }
  const scenes = projectsOf(dir)
  const ids = await exportScenes(scenes, { destination, timestamp, realm })
  for (const scene of scenes) warnOfDevelopmentBuild(dir, scene)
  for (const id of ids) console.log(`urn:decentraland:entity:${id}`)
}
