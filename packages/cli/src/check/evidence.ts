/** Builds and runs a scene, and reads its files. The rules then only look at what is gathered here. */
import {
  buildRelease,
  type BundleMentions,
  hasOwnServer,
  loadProject,
  mentionsIn,
  type Project,
  type ReleaseBundles
} from '@diorama/build'
import { type Assets, readAssets } from './assets.js'
import { type Download, downloadOf } from './download.js'
import { PERMISSIONS } from './permissions.js'
import { isOffScreen, uiContentsOf } from './phone-screen.js'
import { UsedFiles } from './used-files.js'
import type { Issue } from './validator-worker.js'
import { Validator } from './validator.js'
import { prepareVisits, Venue, type Visit } from './visit.js'

export interface Evidence {
  project: Project
  release: ReleaseBundles
  download: Download
  mentions: BundleMentions
  /** The desktop's if there is one, and otherwise the phone's. */
  visit: Visit
  phone: Visit
  /** There is none if the desktop could show nothing that the phone has not. */
  desktop: Visit | undefined
  used: UsedFiles
  /** Those that seem to be used. */
  assets: Assets
  /** What the Khronos validator says of each of those models. */
  modelErrors: Map<string, Issue[]>
}

export interface CheckOptions {
  ticks: number
  optimise?: boolean
}

type Built = Pick<Evidence, 'project' | 'release' | 'download' | 'mentions'>

const DATA_FILE = /\.(json|composite|txt|csv|xml|ya?ml)$/i
const ASKS_PLATFORM = /\b(isMobile|isDesktop|isWeb|getPlatform|getExplorerInformation)\b/

async function visits(
  { project, release, mentions }: Built,
  ticks: number
): Promise<Pick<Evidence, 'phone' | 'desktop'>> {
  const venue = await Venue.open(project, release)
  try {
    const phone = await venue.visit('mobile', ticks)
    // Only another screen shows whether UI that is off the phone's is meant to be hidden.
    const hidesUi = uiContentsOf(phone.world).some(({ rect }) => isOffScreen(phone.world, rect))
    const mayDiffer = hidesUi || mentions.ownSources.some((source) => ASKS_PLATFORM.test(source))
    return { phone, desktop: mayDiffer ? await venue.visit('desktop', ticks) : undefined }
  } finally {
    venue.close()
  }
}

const stringsIn = (value: unknown): string[] =>
  typeof value === 'string' ? [value] : Object.values(value ?? {}).flatMap(stringsIn)

async function usedFilesOf({ project: { sceneJson, initialState }, download, mentions }: Built): Promise<UsedFiles> {
  const used = new UsedFiles(download.index.paths, mentions)
  for (const path of stringsIn(sceneJson)) used.add(path)
  used.addText(Buffer.from(initialState ?? []).toString())
  for (const path of download.index.paths)
    if (DATA_FILE.test(path) && path !== 'scene.json' && (used.has(path) || path === 'wearable.json'))
      used.addText(String((await download.read(path)) ?? ''))
  return used
}

async function examine(built: Built, ticks: number, validator: Validator): Promise<Evidence> {
  const used = await usedFilesOf(built)
  const all = await readAssets(built.download)
  const usedModels = (): Assets['models'] => all.models.filter(({ file }) => used.has(file))
  for (const model of usedModels()) void validator.errorsIn(model)

  const { phone, desktop } = await visits(built, ticks)
  for (const visit of [phone, desktop]) for (const path of visit?.world.paths.named.keys() ?? []) used.add(path)
  const models = usedModels()
  const modelErrors = new Map<string, Issue[]>()
  for (const model of models) {
    for (const path of model.needs.values()) used.add(path)
    modelErrors.set(model.file, await validator.errorsIn(model))
  }
  const assets = { models, images: all.images.filter(({ file }) => used.has(file)) }
  return { ...built, visit: desktop ?? phone, phone, desktop, used, assets, modelErrors }
}

/** It writes no file. It throws a `ProjectError` if the scene does not build. */
export async function gatherEvidence(dir: string, { ticks, optimise }: CheckOptions): Promise<Evidence> {
  const project = loadProject(dir)
  // A scene with private files and no address is one for `publish`, which splits it too.
  const splits = hasOwnServer(project.sceneJson) || Boolean(project.sceneJson.serverFiles?.length)
  const [release] = await Promise.all([
    buildRelease(project, { splits, optimise, timesSystems: true }),
    prepareVisits()
  ])
  const download = await downloadOf(project, release)
  const mentions = mentionsIn(project, release.server ?? release.players, Object.keys(PERMISSIONS))
  const validator = new Validator(project.dir, download.index)
  try {
    return await examine({ project, release, download, mentions }, ticks, validator)
  } finally {
    await validator.close()
  }
}
