import { existsSync, readdirSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import {
  type BuildInputs,
  bundle,
  initialStateOf,
  isFile,
  isSameFile,
  loadProject,
  ProjectError,
  projectsOf,
  readSceneJson,
  readBundle,
  sceneSourceOf
} from '@diorama/build'
import { PAGE_FOLDER } from '@diorama/preview/page-folder'
import { currentInspection } from '@diorama/sandbox/node'
import type { SceneSource } from '@diorama/server'
import { type SupervisedScene, SingleServer } from '@diorama/server/serve'
import { UsageError } from '../usage-error.js'
import { type Change, watchFolder } from '../watch.js'
import { listen, type ServeFlags as Options, stopOnSignal } from './listen.js'
import { fetchScene, watchRealm } from './realm.js'
import { serveCluster } from './serve-cluster.js'
import { checkAuthoritative, nameOf } from './served-scene.js'
import { FolderMaps } from './source-maps.js'
import { OFFICIAL_STORAGE, preparedStoragePath } from './storage-place.js'

/** A scene to serve, and where its code comes from. */
interface Plan {
  name: string
  dir: string
  storagePath: string
  maps?: FolderMaps
  read(inputs?: BuildInputs): Promise<SceneSource>
  /** Returns a function that ends the watch. */
  watch(reload: (change?: Change) => Promise<void>): Promise<() => unknown>
}

/** What a server reads: code, settings and models. */
const SERVED_FILE = /\.([cm]?[jt]sx?|json|crdt|composite|glb|gltf|env)$/

function planFolder(dir: string, options: Options): Plan {
  const sceneJson = readSceneJson(dir)
  checkAuthoritative(sceneJson, dir)
  // `diorama build` writes it, and the server has built that code itself.
  const output = options.bundle === undefined && resolve(dir, sceneJson.main)
  const maps = new FolderMaps(dir)
  return {
    name: nameOf(dir),
    dir,
    storagePath: preparedStoragePath(dir, sceneJson, options.data),
    maps,
    async read(inputs) {
      checkAuthoritative(readSceneJson(dir), dir)
      if (options.bundle !== undefined) return sceneSourceOf(dir, readBundle(dir, options.bundle), initialStateOf(dir))
      const project = loadProject(dir, { inputs })
      const production = !options.watch && !currentInspection()
      const { code, sourceMap } = await (production ? maps.build(project, options.optimise) : bundle(project))
      return sceneSourceOf(dir, { code, sourceMap, path: project.sceneJson.main }, project.initialState)
    },
    watch: (onChange) =>
      watchFolder(resolve(dir), {
        onChange,
        isRelevant: (path) => SERVED_FILE.test(path),
        isOutput: (path) => output !== false && isSameFile(path, output)
      })
  }
}

async function planRealm(realm: string, { dir, data }: Options): Promise<Plan> {
  const { sceneJson } = await fetchScene(realm, dir)
  checkAuthoritative(sceneJson, realm)
  return {
    name: nameOf(dir),
    dir,
    storagePath: preparedStoragePath(dir, sceneJson, data),
    read: () => fetchScene(realm, dir),
    watch: async (reload) => watchRealm(realm, reload)
  }
}

async function plan(folders: string[], options: Options): Promise<Plan[]> {
  if (options.realm !== undefined) {
    if (folders.length > 0 || options.bundle !== undefined)
      throw new UsageError('--realm takes the place of folders and --bundle.')
    return [await planRealm(options.realm, options)]
  }
  // With nothing but a place for data, it waits for scenes to be published.
  const hasScene = ['scene.json', 'dcl-workspace.json'].some((name) => isFile(join(options.dir, name)))
  if (folders.length === 0 && options.data !== undefined && options.dir === '.' && !hasScene) return []
  const dirs = (folders.length > 0 ? folders : [options.dir]).flatMap((folder) => {
    const listed = projectsOf(folder)
    const asking = listed.filter((dir) => readSceneJson(dir).authoritativeMultiplayer)
    return asking.length > 0 ? asking : listed
  })
  if (options.bundle !== undefined && dirs.length > 1) throw new UsageError('--bundle is for one scene. Name only one.')
  const plans = dirs.map((dir) => planFolder(dir, options))
  for (const each of plans) {
    const clash = (key: 'name' | 'storagePath'): Plan | undefined =>
      plans.find((other) => other !== each && other[key] === each[key])
    if (clash('name'))
      throw new ProjectError(
        `${each.dir} and ${clash('name')!.dir} would both be /scenes/${each.name}. Rename one folder.`
      )
    if (clash('storagePath'))
      throw new ProjectError(
        `${each.dir} and ${clash('storagePath')!.dir} would share ${each.storagePath}. Give each its own base parcel, or its own name in "worldConfiguration".`
      )
  }
  return plans
}

/** Why an empty storage may not be what the operator expects. */
function doubtAbout({ dir, storagePath }: Plan, plans: Plan[]): string | undefined {
  if (existsSync(storagePath)) return
  if (existsSync(join(dir, OFFICIAL_STORAGE)))
    return 'The storage is new, and the official SDK has left one. Take it over with "diorama storage import".'
  const folder = dirname(storagePath)
  const isUnused = (name: string): boolean =>
    name.endsWith('.sqlite') && !plans.some((each) => each.storagePath === join(folder, name))
  const unused = existsSync(folder) && !isFile(folder) ? readdirSync(folder).filter(isUnused) : []
  if (unused.length > 0)
    return `The storage is new, and no scene here uses ${unused.join(', ')}. If the scene has moved, stop and rename its file.`
}

/** Returns a function that loads the scene again, unless the saved files turn out to be no part of it. */
function reloader(scene: SupervisedScene, { read }: Plan): (change?: Change) => Promise<void> {
  let loadedCode: string | undefined
  return async (change) => {
    try {
      const source = await read(change?.inputs)
      if (source.bundle.code === loadedCode && change?.inputs.areUnbundledCode(change.saved)) return
      await scene.load(source)
      loadedCode = source.bundle.code
    } catch (error) {
      loadedCode = undefined
      scene.log.logger.error({ event: 'build-failed' }, '%s', error instanceof ProjectError ? error.message : error)
    }
  }
}

export async function serve(folders: string[], options: Options): Promise<void> {
  if (options.redis !== undefined || options.postgres !== undefined) return serveCluster(folders, options)
  if (options.idleSeconds !== undefined)
    throw new UsageError("--idle-seconds is for a cluster. A single server's scenes always run.")
  const plans = await plan(folders, options)
  const isWatching = options.watch || options.realm !== undefined
  const sources = isWatching ? [] : await Promise.all(plans.map(({ read }) => read()))
  const doubts = plans.map((each) => doubtAbout(each, plans))
  const { sceneServer, stop } = await listen(
    options,
    (address, settings) => new SingleServer(address, settings),
    async (hosting) => {
      for (const { name, storagePath } of plans) await hosting.add(name, storagePath)
      for (const { name, maps } of plans) if (maps) hosting.folderMaps.set(name, maps.find)
      await hosting.publishTo(resolve(options.data ?? dirname(plans[0].storagePath), 'published'), PAGE_FOLDER)
    }
  )
  const { logger, address } = sceneServer
  const scenes = plans.map(({ name }) => sceneServer.scenes.get(name)!)
  const watches = isWatching ? plans.map((each, i) => each.watch(reloader(scenes[i], each))) : []
  const isStopping = stopOnSignal(sceneServer, async () => {
    for (const watch of watches) await (await watch)()
    await stop()
  })

  await Promise.all(sources.map((source, i) => scenes[i].load(source)))
  if (isStopping()) return
  if (!options.publicAddress && !/^(127\.|\[::1])/.test(address))
    logger.warn("Without --public-address, a server that a player trusts could join this one in that player's name.")
  plans.forEach(({ name, storagePath }, i) => {
    const url = `ws://${address}/scenes/${name}`
    if (doubts[i]) scenes[i].log.logger.warn('%s', doubts[i])
    logger.info({ event: 'listening', scene: name, url, storage: storagePath }, 'Serving %s.', url)
  })
  if (plans.length === 0)
    logger.info({ event: 'listening', url: `ws://${address}` }, 'Serving what is published to http://%s.', address)
}
