/** Gets the source maps of the bundles that players run to the server that logs their errors. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import {
  bundle,
  bundleIdOfMap,
  type BundleResult,
  hasOwnServer,
  keepMaps,
  keptMaps,
  type Project,
  ProjectError,
  readSceneJson,
  type Release,
  releaseBundles,
  withoutSources
} from '@diorama/build'
import type { SourceMapMarks } from '@diorama/crdt'

/** `deploy` and `publish` are separate steps, so explorers may run any of the last few deployments. */
const MAX_PUBLISHED_DEPLOYMENTS = 5

/** The map that a production build has left beside the scene's bundle. */
export function mapBesideBundle(dir: string): string | undefined {
  const path = `${readSceneJson(dir).main}.map`
  try {
    return readFileSync(join(dir, path), 'utf8')
  } catch {
    // Most folders have none, and no release or server depends on it.
  }
}

/** What `publish` sends as the server's source map, with the players' maps inside, and the ids of their bundles. */
export function mapsToPublish(dir: string, release: Release): { sourceMap: string; playerBundles: string[] } {
  const own = release.server!.sourceMap!
  for (const warning of keepMaps(dir, 'served', [own, release.players?.sourceMap])) console.error('%s', warning)
  const deployed = keptMaps(dir).filter(({ origin }) => origin === 'deployed')
  const others = deployed.slice(0, MAX_PUBLISHED_DEPLOYMENTS).map(({ read }) => read())
  const dioramaPlayerMaps: Record<string, string> = {}
  // Another tool may have deployed the bundle that lies in the folder.
  for (const map of [release.players?.sourceMap, ...others, mapBesideBundle(dir)]) {
    const id = map && bundleIdOfMap(map)
    if (id) dioramaPlayerMaps[id] ??= withoutSources(map)
  }
  const marks: SourceMapMarks = { dioramaPlayerMaps }
  return { sourceMap: JSON.stringify({ ...JSON.parse(own), ...marks }), playerBundles: Object.keys(dioramaPlayerMaps) }
}

/** The maps that a server has for a scene that it runs from a folder. */
export class FolderMaps {
  /** It is held here too, since the folder may be read-only. */
  private built: string | undefined

  constructor(private readonly dir: string) {}

  /** Builds the server's production bundle. If explorers dial this server, it learns the map of their bundle too. */
  async build(project: Project, optimise: boolean | undefined): Promise<BundleResult> {
    const { sceneJson } = project
    const release =
      hasOwnServer(sceneJson) &&
      sceneJson.reportPlayerErrors !== false &&
      // A players' bundle that cannot be built is for `deploy` to refuse, and stops no server.
      (await releaseBundles(project, { splits: true, optimise }).catch((error: Error) => {
        if (!(error instanceof ProjectError)) throw error
      }))
    const own = release ? release.server! : await bundle(project, { production: true, optimise })
    this.built = release ? release.players.sourceMap : undefined
    keepMaps(this.dir, 'served', [own.sourceMap, this.built])
    return own
  }

  readonly find = async (bundleId: string): Promise<string | undefined> => {
    const isWanted = (map: string | undefined): boolean => map !== undefined && bundleIdOfMap(map) === bundleId
    const kept = keptMaps(this.dir).find(({ id }) => id === bundleId)
    return kept?.read() ?? [this.built, mapBesideBundle(this.dir)].find(isWanted)
  }
}
