import { statSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { bundle, loadProject } from '@diorama/build'
import type { Bundle } from '@diorama/host'
import { withCountsExport } from './coverage/counts.js'
import { watchers } from './watchers.js'

type Built = Bundle & { initialState: Uint8Array | undefined }

const cache = new Map<string, { bundle: Built; files: string[]; stamp: string }>()

function stampOf(files: string[]): string {
  return files
    .map((file) => statSync(file, { throwIfNoEntry: false }))
    .map((stats) => `${stats?.mtimeMs} ${stats?.size}`)
    .join()
}

/** Bundles a scene in memory, again only when one of its files has changed. Types are left to `diorama build`. */
export async function bundleOf(folder: string, entry?: string): Promise<Built> {
  const { coverage } = watchers
  const key = `${Boolean(coverage)} ${resolve(folder, entry ?? '')}`
  const known = cache.get(key)
  if (known && known.stamp === stampOf(known.files)) return known.bundle
  const project = loadProject(folder, { single: entry })
  const { code, inputs } = await bundle(project, { transform: coverage?.transform })
  const files = [
    ...inputs,
    ...['scene.json', 'tsconfig.json', 'main.crdt', ...project.composites.files].map((name) => join(project.dir, name))
  ]
  const built = {
    code: coverage ? withCountsExport(code) : code,
    path: project.sceneJson.main,
    initialState: project.initialState
  }
  cache.set(key, { bundle: built, files, stamp: stampOf(files) })
  return built
}
