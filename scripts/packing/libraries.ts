/**
 * Says how each library reaches users. npm installs the root's dependencies, those that are listed here are copied, and
 * any other that Diorama's code imports is bundled.
 */
import { readFileSync } from 'node:fs'

export interface Manifest {
  name: string
  version: string
  license: string
  main?: string
  dependencies?: Record<string, string>
  optionalDependencies?: Record<string, string>
  peerDependencies?: Record<string, string>
}

/** Scenes may import any file of these libraries. */
export const COPIED_WHOLE = ['@dcl/crypto', '@dcl/hashing', '@dcl/schemas', 'long', 'protobufjs']

/** These are loaded by their names alone: the first two by a `require` in Node, and the others into scenes' bundles. */
export const COPIED_FROM_MAIN = [
  'draco3dgltf',
  'gltf-validator',
  'assert',
  'ecs-math-classes',
  'headers-polyfill',
  'stream-browserify',
  'url',
  'util',
  'whatwg-url-minimum'
]

/** Copied libraries read these files, so no import leads to them. */
export const READ_BY_PATH = ['node_modules/draco3dgltf/draco_decoder_gltf.wasm']

/** Shipped as a copy: as a dependency it would bring the official engine along, as its peer. */
export const ASSET_PACKS = 'node_modules/@dcl/asset-packs'

/** Shipped as a copy too, without its install script, on which pnpm stops. Its binaries are optional dependencies. */
export const ESBUILD = 'node_modules/esbuild'

/** Its ES module is large, so Node loads the copy that the preview's page has. */
export const RAPIER = 'node_modules/@dimforge/rapier3d-deterministic-compat'

/** Only the typings of these packages are copied. Each one's own name leads to the name that it is installed under here. */
export const OFFICIAL_TYPINGS = {
  '@dcl/sdk': 'official-sdk',
  '@dcl/ecs': 'official-ecs',
  '@dcl/react-ecs': '@dcl/react-ecs',
  'decentraland-ecs': 'decentraland-ecs',
  '@dcl/posix': '@dcl/posix'
}

/** Scenes are bundled from these packages' sources. */
export const SCENE_PACKAGES = ['crdt', 'ecs', 'ui', 'sdk', 'legacy']

export const manifestOf = (folder: string): Manifest => JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'))

/** The package's name in an import such as `@noble/hashes/utils`. */
export const packageIn = (specifier: string): string => /^(@[^/]+\/)?[^/]+/.exec(specifier)![0]

/** The folder of the library that a file belongs to, if it is a library's. The path has forward slashes. */
export const libraryFolderOf = (path: string): string | undefined =>
  /^[^:]*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0]

/** The libraries that npm installs beside the package, and those that whoever runs a cluster installs. */
export const installedNames = (): string[] =>
  Object.keys({ ...manifestOf('.').dependencies, ...manifestOf('packages/cluster').peerDependencies })

/** The libraries that an installed Diorama can find by their names. */
export const namesOnDisk = (): string[] => [...installedNames(), ...COPIED_WHOLE, ...COPIED_FROM_MAIN, 'esbuild']
