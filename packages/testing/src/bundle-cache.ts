import { statSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { bundle, type BundleResult, loadProject, type Project, releaseBundles, warnOnce } from '@diorama/build'
import type { Bundle } from '@diorama/host'
import { withCountsExport } from './coverage/counts.js'
import { watchers } from './watchers.js'

type Built = Bundle & { initialState: Uint8Array | undefined }

export interface Bundles {
  players: Built
  server: Built
}

/** Which build of a scene a test runs. */
export interface BuildChoice {
  /** Runs the very bundles that `deploy` and `publish` send, with `DEBUG` and `isPreview` false. `diorama test --release` makes that the default. */
  release?: boolean
  /** `false` builds a release as `--no-optimise` does. */
  optimise?: boolean
}

const cache = new Map<string, { bundles: Bundles; files: string[]; stamp: string }>()

export const isRelease = ({ release }: BuildChoice): boolean => release ?? watchers.build.release ?? false

function stampOf(files: string[]): string {
  return files
    .map((file) => statSync(file, { throwIfNoEntry: false }))
    .map((stats) => `${stats?.mtimeMs} ${stats?.size}`)
    .join()
}

async function build(
  project: Project,
  { release, optimise }: BuildChoice,
  isScene: boolean
): Promise<{ players: BundleResult; server?: BundleResult }> {
  const transform = watchers.coverage?.transform
  // Counters change the code, and an entry of a test's own is never sent. Those get a release's settings, in one bundle.
  if (!release || transform || !isScene)
    return { players: await bundle(project, { production: release, optimise, transform }) }
  const built = await releaseBundles(project, { splits: project.sceneJson.authoritativeMultiplayer === true, optimise })
  for (const warning of built.warnings) warnOnce(warning.trimEnd(), `${project.dir} ${warning}`)
  return built
}

/** Bundles a scene in memory, again only when one of its files has changed. Types are left to `diorama build`. */
export async function bundlesOf(folder: string, given: BuildChoice & { entry?: string }): Promise<Bundles> {
  const { coverage } = watchers
  const choice = { release: isRelease(given), optimise: given.optimise ?? watchers.build.optimise ?? true }
  const key = JSON.stringify([Boolean(coverage), choice, resolve(folder, given.entry ?? '')])
  const known = cache.get(key)
  if (known && known.stamp === stampOf(known.files)) return known.bundles
  const project = loadProject(folder, { single: given.entry })
  const { players, server = players } = await build(project, choice, given.entry === undefined)
  const files = [
    ...server.inputs,
    ...['scene.json', 'tsconfig.json', 'main.crdt', ...project.composites.files].map((name) => join(project.dir, name))
  ]
  const toBuilt = ({ code, sourceMap }: BundleResult): Built => ({
    code: coverage ? withCountsExport(code) : code,
    sourceMap,
    path: project.sceneJson.main,
    initialState: project.initialState
  })
  const bundles = { players: toBuilt(players), server: toBuilt(server) }
  cache.set(key, { bundles, files, stamp: stampOf(files) })
  return bundles
}
