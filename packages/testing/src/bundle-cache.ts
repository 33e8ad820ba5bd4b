import { statSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { bundle, loadProject } from '@diorama/build'
import type { Bundle } from '@diorama/host'

const cache = new Map<string, { bundle: Bundle; files: string[]; stamp: string }>()

function stampOf(files: string[]): string {
  return files
    .map((file) => statSync(file, { throwIfNoEntry: false }))
    .map((stats) => `${stats?.mtimeMs} ${stats?.size}`)
    .join()
}

/** Bundles a scene in memory, again only when one of its files has changed. Types are left to `diorama build`. */
export async function bundleOf(folder: string): Promise<Bundle> {
  const known = cache.get(resolve(folder))
  if (known && known.stamp === stampOf(known.files)) return known.bundle
  const project = loadProject(folder)
  const { code, inputs } = await bundle(project)
  const files = [...inputs, ...['scene.json', 'tsconfig.json', 'main.crdt'].map((name) => join(project.dir, name))]
  const built = { code, path: project.sceneJson.main }
  cache.set(resolve(folder), { bundle: built, files, stamp: stampOf(files) })
  return built
}
