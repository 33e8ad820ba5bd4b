/**
 * The libraries that ship inside the package, in place of being its dependencies.
 *
 * As published, most of their bytes are source maps, tests and docs. None has a native binary, which npm must choose for
 * each machine, or a command, which npm must link.
 */
import { cpSync, existsSync, readFileSync, statSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'

export const COPIED_LIBRARIES = [
  '@dcl/crypto',
  '@dcl/hashing',
  '@dcl/schemas',
  '@gltf-transform/core',
  '@gltf-transform/extensions',
  '@noble/curves',
  '@noble/hashes',
  'assert',
  'chrome-launcher',
  'ecs-math-classes',
  'gltf-validator',
  'image-size',
  'music-metadata',
  'pino',
  'prom-client',
  'protobufjs',
  'quickjs-emscripten-core',
  'stream-browserify',
  'url',
  'util'
]

/** Shipped as a copy: as a dependency it would bring the official engine along, as its peer. */
export const ASSET_PACKS = 'node_modules/@dcl/asset-packs'

/** Shipped as a copy too, without its install script, on which pnpm stops. Its binaries are optional dependencies. */
export const ESBUILD = 'node_modules/esbuild'

/** Shipped as a copy too, of its typings alone. Its ES module takes 4 MB, and the preview's page has that already. */
export const RAPIER = 'node_modules/@dimforge/rapier3d-deterministic-compat'

/** Only the typings of these packages are copied. Each one's own name leads to the name that it is installed under here. */
export const OFFICIAL_TYPINGS = {
  '@dcl/sdk': 'official-sdk',
  '@dcl/ecs': 'official-ecs',
  '@dcl/react-ecs': '@dcl/react-ecs',
  'decentraland-ecs': 'decentraland-ecs',
  '@dcl/posix': '@dcl/posix'
}

const UNNEEDED_FOLDER = /^(node_modules|tests?|__tests__|docs?|benchmarks?|examples?|perf|esnext|\.\w+)$/
const UNNEEDED_FILE = /(\.(map|md|flow|tsbuildinfo|png|svg|html|ya?ml)|(?<!\.d)\.[cm]?ts)$|^\./i
const LEGAL_FILE = /^(licen[cs]e|notice)/i

/** Where Node would find a package from a folder. */
function locate(name: string, from: string): string {
  const folder = join(from, 'node_modules', name)
  if (existsSync(folder)) return folder
  if (from === '.') throw new Error(`${name} is not installed. Run npm ci.`)
  return locate(name, dirname(from))
}

function isNeeded(path: string): boolean {
  const name = basename(path)
  return statSync(path).isDirectory() ? !UNNEEDED_FOLDER.test(name) : LEGAL_FILE.test(name) || !UNNEEDED_FILE.test(name)
}

function dependenciesOf(folder: string): string[] {
  return Object.keys(JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')).dependencies ?? {})
}

/** The folders of `COPIED_LIBRARIES` and of all that they need, less the package's own dependencies, which npm installs. */
export function copiedFolders(): string[] {
  const installedAnyway = dependenciesOf('.').map((name) => join('node_modules', name))
  const folders = new Set(COPIED_LIBRARIES.map((name) => locate(name, '.')))
  for (const folder of folders) {
    for (const name of dependenciesOf(folder)) {
      const found = locate(name, folder)
      if (!installedAnyway.includes(found)) folders.add(found)
    }
  }
  return [...folders]
}

/** The copies are nested as the libraries are here. */
export function copyLibraries(target: string): void {
  for (const folder of copiedFolders())
    cpSync(folder, join(target, folder), { recursive: true, filter: (path) => path === folder || isNeeded(path) })
}
