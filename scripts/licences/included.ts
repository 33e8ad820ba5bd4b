/** Finds the libraries that Diorama passes on itself: in the preview, in its own bundles, as copies, and in the bundles of scenes. */
import { build, type Metafile } from 'esbuild'
import type { Contents } from '../packing/contents.js'
import {
  ASSET_PACKS,
  ESBUILD,
  libraryFolderOf,
  OFFICIAL_TYPINGS,
  RAPIER,
  SCENE_PACKAGES
} from '../packing/libraries.js'
import { PREVIEW_BUILD } from '../preview-build.js'
import { APACHE_TEXT, type Library, readLibrary } from './library.js'
import { neededBy } from './lockfile.js'

/** The preview serves these from three.js's package, but they are the work of others and not under its licence. */
const DECODERS: Library[] = ['Basis Universal', 'Draco'].map((name) => ({
  name,
  licence: 'Apache-2.0',
  text: APACHE_TEXT
}))

const librariesOf = (paths: string[]): Library[] =>
  [...new Set(paths.flatMap((path) => libraryFolderOf(path) ?? []))].map(readLibrary)

export function previewLibraries({ inputs }: Metafile): Library[] {
  return [...librariesOf([...Object.keys(inputs), RAPIER]), ...DECODERS]
}

/** The libraries whose code or typings are inside the package, by where they are. */
export async function packagedLibraries({ bundle, copied }: Contents): Promise<Record<string, Library[]>> {
  // The preview is bundled afresh, since the last build may be older than its sources.
  const { metafile } = await build({ ...PREVIEW_BUILD, write: false })
  // The codecs and their typings are generated from the files of @dcl/protocol.
  const typings = [...Object.values(OFFICIAL_TYPINGS), '@dcl/protocol'].map((name) => `node_modules/${name}`)
  return {
    'in the preview': previewLibraries(metafile),
    'bundled for Node': librariesOf(bundle.inputs),
    'copied into the package': librariesOf([...copied, ASSET_PACKS, ESBUILD, ...typings])
  }
}

export function sceneLibraries(): Library[] {
  const packages = SCENE_PACKAGES.map((name) => `packages/${name}`)
  return neededBy('.', packages).map(readLibrary)
}
