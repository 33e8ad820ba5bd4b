/** Deletes versions and files. Both functions must run inside `exclusively`, since a publish counts on files that it has found. */
import { contentIdsOf, manifestOf, type VersionStore, versionIdOf } from './version-store.js'

export interface Pruned {
  versions: number
  files: number
}

/** Deletes those of these files that no version of any scene has. Resolves to how many that was. */
export async function removeUnused(versions: VersionStore, ids: Iterable<string>): Promise<number> {
  const unused = new Set(ids)
  for (const scene of await versions.names())
    for (const id of await versions.history(scene))
      for (const each of [id, ...contentIdsOf(await manifestOf(versions, id))]) unused.delete(each)
  await versions.removeContents([...unused])
  return unused.size
}

/** Deletes a scene's versions beyond the newest `keep`, except those that rooms still run, and the files that only they had. */
export async function prune(versions: VersionStore, name: string, keep: number, running: string[]): Promise<Pruned> {
  const old = (await versions.history(name)).slice(keep).filter((id) => !running.includes(versionIdOf(id)))
  if (old.length === 0) return { versions: 0, files: 0 }
  const files = new Set(old)
  for (const id of old) for (const each of contentIdsOf(await manifestOf(versions, id))) files.add(each)
  // In this order, a crash between the two leaves spare files, and never a version that lacks some.
  await versions.forget(name, old)
  return { versions: old.length, files: await removeUnused(versions, files) }
}
