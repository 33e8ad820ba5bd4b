/** Prints a pasted text again, with the author's files and lines in place of a production bundle's. */
import { buffer } from 'node:stream/consumers'
import {
  BundleMap,
  decodeText,
  displayPath,
  isFile,
  keptMaps,
  loadProject,
  type MapSource,
  ProjectError,
  readSceneJson,
  readText,
  releaseBundles,
  translateStacks
} from '@diorama/build'
import { escapeControls } from '@diorama/host'
import { UsageError } from '../usage-error.js'
import { mapBesideBundle } from './source-maps.js'

interface Options {
  dir: string
  map?: string
  optimise: boolean
}

/** A stack that names no bundle is tried on this many of the kept maps. With more, one would fit by chance. */
const MAX_TRIED_MAPS = 10
const USUAL_BUNDLE_PATH = 'bin/index.js'

function once<T>(make: () => T): () => T {
  let made: { value: T } | undefined
  return () => (made ??= { value: make() }).value
}

function givenMap(path: string): MapSource {
  const text = readText(path, path)
  try {
    const map = new BundleMap(text, USUAL_BUNDLE_PATH, path)
    return { find: async (id) => ((map.bundleId ?? id) === id ? map : undefined), all: async () => [map] }
  } catch (error) {
    throw new ProjectError(
      `${path} is not a source map: ${escapeControls((error as Error).message)} Name a .js.map file.`
    )
  }
}

function mapsOfScene({ dir, optimise }: Options): MapSource {
  const { main, authoritativeMultiplayer: splits = false } = readSceneJson(dir)
  function parsed(json: string | undefined, label: string): BundleMap[] {
    try {
      return json === undefined ? [] : [new BundleMap(json, main, label)]
    } catch {
      console.error('warning: %s is damaged, and is passed over.', label)
      return []
    }
  }
  // Diorama's own hosts name the bundle in every frame, so a stack that does not is most likely an explorer's.
  const kept = keptMaps(dir)
    .sort((a, b) => Number(b.origin === 'deployed') - Number(a.origin === 'deployed'))
    .map(({ id, path, read }) => ({ id, maps: once(() => parsed(read(), displayPath(dir, path))) }))
  const beside = once(() => parsed(mapBesideBundle(dir), `${main}.map`))
  const built = once(async () => {
    try {
      const { players, server } = await releaseBundles(loadProject(dir), { splits, optimise })
      return [
        ...parsed(players.sourceMap, "that of a new build of the players' bundle"),
        ...parsed(server?.sourceMap, "that of a new build of the server's bundle")
      ]
    } catch (error) {
      if (!(error instanceof ProjectError)) throw error
      console.error('warning: the scene does not build now, so only the maps of earlier builds are tried.')
      return []
    }
  })
  return {
    async find(bundleId) {
      const isWanted = (map: BundleMap): boolean => map.bundleId === bundleId
      const saved = [...kept.flatMap(({ id, maps }) => (id === bundleId ? maps() : [])), ...beside()]
      return saved.find(isWanted) ?? (await built()).find(isWanted)
    },
    all: async () => [...kept.slice(0, MAX_TRIED_MAPS).flatMap(({ maps }) => maps()), ...beside(), ...(await built())]
  }
}

async function pastedText(file = '-'): Promise<string> {
  if (file !== '-' && !isFile(file))
    throw new UsageError(`There is no file ${file}. Name one, or send the stack to standard input.`)
  if (file !== '-') return readText(file, file)
  if (process.stdin.isTTY)
    console.error('Paste the stack, and then press %s.', process.platform === 'win32' ? 'Ctrl+Z and Enter' : 'Ctrl+D')
  return decodeText(await buffer(process.stdin), 'the input', 'the input')
}

export async function stack(file: string | undefined, options: Options): Promise<void> {
  const maps = options.map === undefined ? mapsOfScene(options) : givenMap(options.map)
  const { rows, mappedFrames, unknownBundles, doubts } = await translateStacks(await pastedText(file), maps)
  const text = rows.map((row) => row.split('\t').map(escapeControls).join('\t')).join('\n')
  if (text.trim()) console.log('%s', text.trimEnd())
  for (const doubt of doubts) console.error('warning: %s', doubt)
  if (unknownBundles.length > 0)
    throw new ProjectError(
      `${options.map === undefined ? 'There is no source map here' : `${options.map} is not the source map`} for the bundle ${unknownBundles.join(' or ')}, so its frames are left as they are. Run this in the folder from which it was deployed or published, or check out the sources that it was built from.`
    )
  if (mappedFrames === 0)
    throw new ProjectError(
      'The text has no frame that lies in a production bundle of this scene. Paste a stack whose lines end in a line and a column, such as "at t (bin/index.js:2:1234)".'
    )
}
