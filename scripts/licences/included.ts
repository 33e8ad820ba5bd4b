/** Finds the libraries that Diorama passes on itself: in the preview, as copies, and in the bundles of scenes. */
import type { Metafile } from 'esbuild'
import { ASSET_PACKS, copiedFolders, ESBUILD, OFFICIAL_TYPINGS, RAPIER } from '../copied-libraries.js'
import { APACHE_TEXT, type Library, readLibrary } from './library.js'
import { neededBy } from './lockfile.js'

/** Scenes are bundled from these packages' sources. */
export const SCENE_PACKAGES = ['crdt', 'ecs', 'ui', 'sdk', 'legacy']

/** The preview serves these from three.js's package, but they are the work of others and not under its licence. */
const DECODERS: Library[] = ['Basis Universal', 'Draco'].map((name) => ({
  name,
  licence: 'Apache-2.0',
  text: APACHE_TEXT
}))

export function previewLibraries({ inputs }: Metafile): Library[] {
  const folders = Object.keys(inputs).flatMap((path) => /^[^:]*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [])
  return [...[...new Set([...folders, RAPIER])].map(readLibrary), ...DECODERS]
}

export function copiedLibraries(): Library[] {
  // The codecs and their typings are generated from the files of @dcl/protocol.
  const typings = [...Object.values(OFFICIAL_TYPINGS), '@dcl/protocol'].map((name) => `node_modules/${name}`)
  return [...copiedFolders(), ASSET_PACKS, RAPIER, ESBUILD, ...typings].map(readLibrary)
}

export function sceneLibraries(): Library[] {
  const packages = SCENE_PACKAGES.map((name) => `packages/${name}`)
  return neededBy('.', packages).map(readLibrary)
}
