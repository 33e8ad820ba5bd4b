import { contentIdsOf, manifestOf, type Shelf, versionIdOf } from './version-store.js'

export interface Pruned {
  versions: number
  files: number
}

/**
 * Deletes a scene's versions beyond the newest `keep`, except those that rooms still run. Their files go too, unless a
 * remaining version of any scene has them. It must not run beside a publish, which counts on files that it has found.
 */
export async function prune(shelf: Shelf, name: string, keep: number, running: string[]): Promise<Pruned> {
  const old = (await shelf.history(name)).slice(keep).filter((id) => !running.includes(versionIdOf(id)))
  if (old.length === 0) return { versions: 0, files: 0 }
  const unused = new Set(old)
  for (const id of old) for (const each of contentIdsOf(await manifestOf(shelf, id))) unused.add(each)
  for (const scene of await shelf.names()) {
    for (const id of await shelf.history(scene)) {
      if (scene === name && old.includes(id)) continue
      for (const each of [id, ...contentIdsOf(await manifestOf(shelf, id))]) unused.delete(each)
    }
  }
  // In this order, a crash between the two leaves spare files, and never a version that lacks some.
  await shelf.forget(name, old)
  await shelf.removeContents([...unused])
  return { versions: old.length, files: unused.size }
}
