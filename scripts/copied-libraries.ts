/**
 * The libraries that ship inside the package, in place of being its dependencies.
 *
 * As published, most of their bytes are source maps, tests and docs. None has a native binary, which npm must choose for
 * each machine, or a command, which npm must link.
 */
import { cpSync, existsSync, readFileSync, statSync } from 'node:fs'
import { basename, dirname, join, relative } from 'node:path'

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

/** Copies them and all that they need, nested as they are here. It passes over the package's own dependencies. */
export function copyLibraries(target: string, ownDependencies: string[]): void {
  const isInstalledAnyway = (folder: string): boolean =>
    ownDependencies.includes(relative('node_modules', folder).replaceAll('\\', '/'))
  const folders = new Set(COPIED_LIBRARIES.map((name) => locate(name, '.')))
  for (const folder of folders) {
    cpSync(folder, join(target, folder), { recursive: true, filter: (path) => path === folder || isNeeded(path) })
    const { dependencies = {} } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
    for (const name of Object.keys(dependencies)) {
      const found = locate(name, folder)
      if (!isInstalledAnyway(found)) folders.add(found)
    }
  }
}
