import type { SourceMapMarks } from '@diorama/crdt'
import { manifestOf, type VersionStore } from './version-store.js'

/** A player can ask for a search, so it goes no further back than this. */
const MAX_SEARCHED_VERSIONS = 50

/** The source map of a bundle that players run, from any of a scene's latest versions. */
export async function findPlayerMap(
  versions: VersionStore,
  name: string,
  bundleId: string
): Promise<string | undefined> {
  for (const id of (await versions.history(name)).slice(0, MAX_SEARCHED_VERSIONS)) {
    const { playerBundles, sourceMap } = await manifestOf(versions, id)
    const bytes = sourceMap && playerBundles?.includes(bundleId) && (await versions.content(sourceMap))
    if (bytes) return (JSON.parse(new TextDecoder().decode(bytes)) as SourceMapMarks).dioramaPlayerMaps?.[bundleId]
  }
}
