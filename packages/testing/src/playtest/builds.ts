import { bundle, displayPath, loadProject } from '@diorama/build'
import { type Bundles, bundlesOf } from '../bundle-cache.js'
import { Counters } from './counters.js'

export interface Builds {
  dir: string
  /** The very bundles that players and servers get. Every finding is proven on these. */
  release: Bundles
  /** The release's settings with counters, which steer the search. */
  counted: Bundles
  counters: Counters
}

export async function buildForPlaytest(dir: string): Promise<Builds> {
  const release = await bundlesOf(dir, { release: true })
  const project = loadProject(dir)
  const counters = new Counters()
  const { code, sourceMap } = await bundle(project, { production: true, transform: counters.transform })
  const counted = counters.complete({ ...release.server, code, sourceMap })
  for (const place of counters.places) if (place) place.path = displayPath(project.dir, place.path)
  return { dir, release, counted: { players: counted, server: counted }, counters }
}
