/** What leaves an author's machine when a scene is published, deployed or exported. */
import { resolve } from 'node:path'
import { fileKeyOf } from '@diorama/ecs/internal'
import { type BundleResult, compile } from '../bundle/bundle.js'
import { scan } from '../bundle/scan.js'
import { fileIdentity, realPath } from '../project/paths.js'
import { ProjectError } from '../project/project-error.js'
import { loadProject, type Project } from '../project/project.js'
import { hasOwnServer, readSceneJson, type SceneJson } from '../project/scene-json.js'
import { audienceOf, holdsServerCode, isSafeForPlayers } from './bundle-marks.js'
import { createSceneFiles } from './scene-files.js'
import { secretCheck } from './secrets.js'

export interface ReleaseOptions {
  /** Whether a server of the author's own runs the scene, so that players need not get its code. */
  splits: boolean
  optimise?: boolean
  customEntryPoint?: boolean
  timesSystems?: boolean
}

export interface ReleaseBundles {
  players: BundleResult
  /** The bundle with all of the scene's code, for its own server alone. */
  server?: BundleResult
  warnings: string[]
}

type Reader = () => Promise<Uint8Array>

export interface Release {
  /** What players get, by path. Each function reads its file, and throws if that holds a secret. */
  files: Map<string, Reader>
  /** The players' bundle, if that was built for this release. Its map is not for them. */
  players?: BundleResult
  server?: BundleResult
  warnings: string[]
}

const SCRIPT = /\.([cm]?[jt]s|jsx)$/i

const NO_OWN_SERVER = `scene.json has "serverFiles" and no "serverUrl". Decentraland's hosted service runs the same public bundle as players do, so those files would become public. Add the "serverUrl" of your own server, or remove "serverFiles".`

/** The very bundles that `deploy` and `publish` send. They are built in memory, so no preview is disturbed. */
export async function releaseBundles(
  project: Project,
  { splits, optimise, customEntryPoint, timesSystems }: ReleaseOptions
): Promise<ReleaseBundles> {
  if (!splits && project.sceneJson.serverFiles?.length) throw new ProjectError(NO_OWN_SERVER)
  const scene = await scan(project, { production: true, optimise, customEntryPoint })
  const whole = await compile(scene, { production: true, optimise, timesSystems })
  if (!splits) return { players: whole, warnings: whole.warnings }
  const players = await compile(scene, { production: true, optimise, timesSystems, forPlayersOf: whole })
  return { players, server: whole, warnings: [...new Set([...whole.warnings, ...players.warnings])] }
}

function withSecretCheck(dir: string, sceneJson: SceneJson, files: Release['files']): Release['files'] {
  const check = secretCheck(dir)
  // Servers hand out these settings even if the file is left out.
  check('scene.json', Buffer.from(JSON.stringify(sceneJson)))
  const checked = (path: string, read: Reader) => async (): Promise<Uint8Array> => {
    const bytes = await read()
    check(path, bytes)
    return bytes
  }
  return new Map(Array.from(files, ([path, read]) => [path, checked(path, read)]))
}

function filesIn(dir: string): Release['files'] {
  const sceneFiles = createSceneFiles(dir)
  return new Map(sceneFiles.list().map((path) => [path, async () => (await sceneFiles.read(path))!]))
}

const textOf = async (read: Reader): Promise<string> => Buffer.from(await read()).toString()

/** Returns a test of whether a file of the scene is one of these. An import may spell it in another letter case. */
function isAmong(dir: string, paths: string[]): (path: string) => boolean {
  const identities = new Set(paths.map(fileIdentity))
  return (path) => identities.has(fileIdentity(resolve(dir, path)))
}

/**
 * Takes out the files through which a server's code would reach players beside their bundle: sources in JavaScript, and
 * bundles and source maps of earlier builds, under any name. Returns warnings.
 */
async function dropServerCode(
  dir: string,
  files: Release['files'],
  main: string,
  sources: string[]
): Promise<string[]> {
  const warnings: string[] = []
  const isInput = isAmong(dir, sources)
  for (const [path, read] of files) {
    if (fileKeyOf(path) === fileKeyOf(main)) continue
    const isSource = SCRIPT.test(path) && isInput(path)
    const isLeftOver = !isSource && holdsServerCode(await read())
    if (isLeftOver)
      warnings.push(
        `warning: ${path} is an earlier bundle or source map with the server's code, so it is left out. Delete it.`
      )
    if (isSource || isLeftOver) files.delete(path)
  }
  return warnings
}

/** The scene's sources are looked for only if some script could be one, since a folder of built files may have none. */
async function sourcesOf(dir: string, files: Release['files']): Promise<string[]> {
  if ([...files.keys()].filter((path) => SCRIPT.test(path)).length < 2) return []
  const { facts } = await scan(loadProject(dir), { production: true })
  return facts.files.map(({ path }) => path)
}

/** The files as they are in the folder, with whatever bundle is among them. */
export async function releaseAsBuilt(folder: string): Promise<Release> {
  const dir = realPath(folder)
  const sceneJson = readSceneJson(dir)
  const files = filesIn(dir)
  const main = [...files].find(([path]) => fileKeyOf(path) === fileKeyOf(sceneJson.main))
  const isPrivate = hasOwnServer(sceneJson) || Boolean(sceneJson.serverFiles?.length)
  if (isPrivate && !hasOwnServer(sceneJson)) throw new ProjectError(NO_OWN_SERVER)
  const code = main ? await textOf(main[1]) : ''
  if (main && isPrivate && !isSafeForPlayers(code, sceneJson))
    throw new ProjectError(
      `${main[0]} may hold the server's code, and this scene has its own server. Write the players' bundle with "diorama build --for-players" first.`
    )
  if (!isPrivate && audienceOf(code) === 'players')
    throw new ProjectError(
      `${sceneJson.main} is a players' bundle, and with no "serverUrl" the hosted service would have to run it too. Build it again without --for-players.`
    )
  const warnings = isPrivate ? await dropServerCode(dir, files, sceneJson.main, await sourcesOf(dir, files)) : []
  return { files: withSecretCheck(dir, sceneJson, files), warnings }
}

export async function buildRelease(project: Project, options: ReleaseOptions): Promise<Release & ReleaseBundles> {
  const { dir, sceneJson, initialState } = project
  const { players, server, warnings } = await releaseBundles(project, options)
  const files: Release['files'] = new Map([[sceneJson.main, async () => Buffer.from(players.code)]])
  if (initialState) files.set('main.crdt', async () => initialState)
  const built = [...files.keys()].map(fileKeyOf)
  for (const [path, read] of filesIn(dir)) if (!built.includes(fileKeyOf(path))) files.set(path, read)
  if (server) {
    warnings.push(...(await dropServerCode(dir, files, sceneJson.main, server.inputs)))
    const [isServers, isPlayers] = [isAmong(dir, server.inputs), isAmong(dir, players.bundled)]
    for (const path of files.keys())
      if (path !== 'scene.json' && isServers(path) && !isPlayers(path))
        warnings.push(
          `warning: only the server's code imports ${path}, and players can still download it as a file. List it in the "serverFiles" of scene.json.`
        )
  }
  return { files: withSecretCheck(dir, sceneJson, files), players, server, warnings }
}
