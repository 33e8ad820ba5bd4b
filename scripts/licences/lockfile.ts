/** Follows dependencies through package-lock.json, which also lists the native packages of other platforms. */
import { existsSync, readFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import { type Library, readLibrary, withEmbedded } from './library.js'

interface Entry {
  name?: string
  version?: string
  license?: string
  /** Set for a package of the workspace, whose real entry is at `resolved`. */
  link?: boolean
  resolved?: string
  dependencies?: Record<string, string>
  optionalDependencies?: Record<string, string>
  peerDependencies?: Record<string, string>
  peerDependenciesMeta?: Record<string, { optional?: boolean }>
}

const MODULES = 'node_modules/'

const entriesOf = (root: string): Record<string, Entry> =>
  JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8')).packages

function locate(entries: Record<string, Entry>, name: string, from: string): string | undefined {
  const folder = posix.join(from, MODULES, name)
  if (entries[folder]) return entries[folder].link ? entries[folder].resolved : folder
  return posix.normalize(from) === '.' ? undefined : locate(entries, name, posix.dirname(from))
}

/**
 * The folders of the libraries that these packages need in production, however indirectly. The root package is `''`.
 * The lockfile's `dev` flags cannot tell this, because they count all that any package of the workspace needs.
 */
export function neededBy(root: string, packages: string[]): string[] {
  const entries = entriesOf(root)
  const folders = new Set(packages)
  for (const folder of folders) {
    const { dependencies, optionalDependencies = {}, peerDependencies = {}, peerDependenciesMeta } = entries[folder]
    const peers = Object.keys(peerDependencies).filter((name) => !peerDependenciesMeta?.[name]?.optional)
    for (const name of [...Object.keys({ ...dependencies, ...optionalDependencies }), ...peers]) {
      const found = locate(entries, name, folder)
      if (found) folders.add(found)
      else if (!(name in optionalDependencies))
        throw new Error(`package-lock.json lacks ${name}, which ${folder || 'the root'} needs. Run npm install.`)
    }
  }
  return [...folders].filter((folder) => folder.includes(MODULES))
}

/** The libraries that npm installs beside the package, on any platform. */
export function installedLibraries(root: string): Library[] {
  const entries = entriesOf(root)
  return neededBy(root, ['']).map((folder) => {
    const { name = folder.split(MODULES).at(-1)!, version, license } = entries[folder]
    // npm leaves the older forms of the field out of the lockfile.
    if (typeof license !== 'string' && existsSync(join(root, folder))) return readLibrary(join(root, folder))
    return { name, version, licence: withEmbedded(name, license) }
  })
}
