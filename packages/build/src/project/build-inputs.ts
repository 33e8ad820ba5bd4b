/**
 * The files that one build has read or looked for, which is what a watcher must follow.
 *
 * The list is filled while the build runs, so a build that fails has one too.
 */
import { statSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, isAbsolute, join, resolve } from 'node:path'
import { isSdkFile } from '../bundle/sdk-paths.js'
import { isFile, isObject, readJson } from './files.js'

/** Whether a file goes into the bundle or its settings, or is only read by the type check. */
type Use = 'bundle' | 'types'

/** The options of a tsconfig that lead an import elsewhere. Paths are absolute. */
interface Aliases {
  paths?: Record<string, string[]>
  baseUrl?: string
}

const CODE_FILE = /\.([cm]?[jt]s|[jt]sx)$/
const EXTENSIONS = ['.ts', '.tsx', '.d.ts', '.js', '.jsx', '.json']

/** A text that differs once a file has been written, made or deleted. */
function stampOf(path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false })
    return stats?.isFile() ? `${stats.mtimeMs} ${stats.ctimeMs} ${stats.size}` : ''
  } catch {
    // A part of the path is a file, or cannot be entered.
    return ''
  }
}

/** The files that an import of `path` may mean. TypeScript lets `./door.js` mean `./door.ts`. */
function spellingsOf(path: string): string[] {
  const stems = [path.replace(/\.jsx?$/, ''), join(path, 'index')]
  return [path, join(path, 'package.json'), ...stems.flatMap((stem) => EXTENSIONS.map((each) => stem + each))]
}

/** Where the `paths` and the `baseUrl` of a tsconfig lead a name. */
function aliasesOf(name: string, { paths = {}, baseUrl }: Aliases): string[] {
  const aliases = Object.entries(paths).flatMap(([pattern, targets]) => {
    const [start, end] = pattern.split('*')
    if (end === undefined) return name === pattern ? targets : []
    if (!name.startsWith(start) || !name.endsWith(end)) return []
    return targets.map((target) => target.replace('*', () => name.slice(start.length, name.length - end.length)))
  })
  return baseUrl ? [...aliases, join(baseUrl, name)] : aliases
}

const stringsIn = (value: unknown): string[] =>
  typeof value === 'string' ? [value] : isObject(value) ? Object.values(value).flatMap(stringsIn) : []

/** The files that a package names as its entries. A linked package lacks them until it is built. */
function entriesOf(folder: string): string[] {
  try {
    const { main, module, browser, types, exports } = readJson(join(folder, 'package.json'), 'package.json').value
    return stringsIn({ main, module, browser, types, exports }).map((path) => join(folder, path))
  } catch {
    // The package is not there, or its manifest is being written. That file is followed in any case.
    return []
  }
}

function placesOfPackage(name: string, importer: string): string[] {
  const packageName = /^(@[^/]+\/)?[^/]*/.exec(name)![0]
  return (createRequire(importer).resolve.paths(`${packageName}/package.json`) ?? []).flatMap((root) => [
    join(root, name),
    join(root, packageName),
    ...entriesOf(join(root, packageName))
  ])
}

export class BuildInputs {
  private readonly stamps = new Map<string, string>()
  private readonly ofBundle = new Set<string>()
  private readonly folders = new Set<string>()

  has(path: string): boolean {
    return this.stamps.has(path)
  }

  /** Notes a file, with the package.json that decides how it is found. Diorama's own files are left out. */
  add(path: string, use: Use = 'bundle'): void {
    if (isSdkFile(path)) return
    this.note(path, use)
    for (let folder = dirname(path); !this.folders.has(folder); folder = dirname(folder)) {
      this.folders.add(folder)
      if (isFile(join(folder, 'package.json'))) return this.note(join(folder, 'package.json'), use)
    }
  }

  /** Notes each file that would satisfy an import that leads nowhere. */
  addMissing(name: string, importer: string, options: Aliases, use: Use = 'bundle'): void {
    const places =
      /^\.\.?(\/|$)/.test(name) || isAbsolute(name)
        ? [resolve(dirname(importer), name)]
        : [...aliasesOf(name, options), ...placesOfPackage(name, importer)]
    for (const path of places.flatMap(spellingsOf)) this.note(path, use)
  }

  /** Those of the picked files that have changed since they were noted, or since the last call. */
  takeChanged(isPicked: (path: string) => boolean): string[] {
    const changed: string[] = []
    for (const [path, before] of this.stamps) {
      const stamp = isPicked(path) ? stampOf(path) : before
      if (stamp === before) continue
      this.stamps.set(path, stamp)
      changed.push(path)
    }
    return changed
  }

  /** Whether these are all files of code that the bundler did not read, such as a test's helpers. False for no files. */
  areUnbundledCode(paths: string[]): boolean {
    return paths.length > 0 && paths.every((path) => CODE_FILE.test(path) && !this.ofBundle.has(path))
  }

  private note(path: string, use: Use): void {
    if (!this.stamps.has(path)) this.stamps.set(path, stampOf(path))
    if (use === 'bundle') this.ofBundle.add(path)
  }
}
