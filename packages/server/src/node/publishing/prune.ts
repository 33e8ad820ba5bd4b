import { contentIdsOf, manifestOf, type VersionStore, versionIdOf } from './version-store.js'

export interface Pruned {
  versions: number
  files: number
}

/**
 * Deletes a scene's versions beyond the newest `keep`, except those that rooms still run. Their files go too, unless a
 * remaining version of any scene has them. It must not run beside a publish, which counts on files that it has found.
 */
export async function prune(versions: VersionStore, name: string, keep: number, running: string[]): Promise<Pruned> {
  const old = (await versions.history(name)).slice(keep).filter((id) => !running.includes(versionIdOf(id)))
  if (old.length === 0) return { versions: 0, files: 0 }
  const unused = new Set(old)
  for (const id of old) for (const each of contentIdsOf(await manifestOf(versions, id))) unused.add(each)
  for (const scene of await versions.names()) {
    for (const id of await versions.history(scene)) {
      if (scene === name && old.includes(id)) continue
      for (const each of [id, ...contentIdsOf(await manifestOf(versions, id))]) unused.delete(each)
    }
  }
  // In this order, a crash between the two leaves spare files, and never a version that lacks some.
  await versions.forget(name, old)
  await versions.removeContents([...unused])
  return { versions: old.length, files: unused.size }
}
