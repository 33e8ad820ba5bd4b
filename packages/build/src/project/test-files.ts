/** Finds the files that belong to a scene's tests. They run in jest, with its globals and Node's, and are no part of the scene. */
import { readdirSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { dirname, join } from 'node:path'
import { displayPath, isFile, readText } from './files.js'
import type { Project } from './project.js'
import type { Tsconfig } from './tsconfig.js'

/** The files that jest finds by their names, as patterns of a tsconfig. `TEST_FILE` matches the same paths. */
export const TEST_FILES = ['**/*.test.*', '**/*.spec.*', '**/__tests__', '**/__mocks__']
const TEST_FILE = /\.(test|spec)\.[^/]*$|(^|\/)__(tests|mocks)__\//

const SOURCE = /(?<!\.d)\.[cm]?[jt]sx?$/
const ENDINGS = ['.ts', '.tsx', '.mts', '.cts', '.js', '.jsx', '.mjs', '.cjs']

/** It also takes imports of types, which a bundler never sees, and calls such as `jest.mock('./clock')`. */
const IMPORT = /\b(?:from|import|require|jest\.\w+)\s*\(?\s*["'`]([^"'`\n]+)["'`]/g

const JEST_CONFIG = /^(jest\.config\.\w+|package\.json)$/
const SET_UP_SETTING = /\b(?:setupFiles(?:AfterEnv)?|global(?:Setup|Teardown))["']?\s*:\s*(?:\[[^\]]*|.*)/g

const TEST_PACKAGE = /^((diorama-sdk|@dcl\/sdk)\/(test|client)$|@jest\/)/
const TEST_GLOBAL =
  /(?<![\w.])(?:(?:expect|describe|it|test|(?:before|after)(?:Each|All))\(|(?:jest|expect|process|Buffer)\.\w|__dirname)/

/** What cannot be read is left for jest to report, since it must not stop the scene's build. */
function orElse<T>(read: () => T, fallback: T): T {
  try {
    return read()
  } catch {
    return fallback
  }
}

const filesIn = (folder: string): string[] =>
  orElse(() => readdirSync(folder, { withFileTypes: true }), [])
    .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
    .flatMap((entry) => (entry.isDirectory() ? filesIn(join(folder, entry.name)) : join(folder, entry.name)))

/** Where an import may lead, without an ending. */
function placesOf(name: string, importer: string, { paths = {}, baseUrl }: Tsconfig['compilerOptions']): string[] {
  if (name.startsWith('.')) return [join(dirname(importer), name)]
  const aliased = Object.entries(paths).flatMap(([pattern, targets]) => {
    const [start, end] = pattern.split('*')
    if (end === undefined) return name === pattern ? targets : []
    const middle = name.slice(start.length, name.length - end.length)
    return name === start + middle + end ? targets.map((target) => join(target.split('*').join(middle))) : []
  })
  return baseUrl ? [...aliased, join(baseUrl, name)] : aliased
}

function sourceAt(place: string): string | undefined {
  // TypeScript lets `./door.js` mean `./door.ts`.
  const stems = [place, place.replace(SOURCE, ''), join(place, 'index')]
  return stems.flatMap((stem) => ENDINGS.map((ending) => stem + ending)).find(isFile)
}

/** The set-up files that a jest configuration names. It is read as text, since a build runs none of a project's tools. */
function setUpFilesIn(dir: string, files: string[]): string[] {
  return files
    .filter((file) => JEST_CONFIG.test(displayPath(dir, file)))
    .flatMap((file) => orElse(() => readText(file, displayPath(dir, file)), '').match(SET_UP_SETTING) ?? [])
    .flatMap((setting) => Array.from(setting.matchAll(/["'`](?:<rootDir>|\.)\/([^"'`]+)/g), ([, path]) => path))
    .flatMap((path) => sourceAt(join(dir, path)) ?? [])
}

/**
 * The files that the tests import, directly or through each other. A build leaves them out of what its tsconfig
 * includes, so that only those which the scene imports too are checked.
 */
export function importedByTests({ dir, api, entry, tsconfig, composites }: Project): string[] {
  const isTest = (file: string): boolean => TEST_FILE.test(displayPath(dir, file))
  const sceneRoots = [entry, ...composites.scripts.map(({ file }) => join(dir, file))]
  const files = filesIn(dir)
  const reached = new Set([...files.filter((file) => SOURCE.test(file) && isTest(file)), ...setUpFilesIn(dir, files)])
  const importers = new Map<string, string[]>()
  const needJest = new Set<string>()
  for (const file of reached) {
    const text = orElse(() => readText(file, displayPath(dir, file)), '')
    const names = Array.from(text.matchAll(IMPORT), ([, name]) => name)
    if (TEST_GLOBAL.test(text) || names.some((name) => isBuiltin(name) || TEST_PACKAGE.test(name))) needJest.add(file)
    for (const name of names) {
      const imported = placesOf(name, file, tsconfig.compilerOptions).map(sourceAt).find(Boolean)
      if (!imported || sceneRoots.includes(imported) || displayPath(dir, imported).includes('node_modules')) continue
      reached.add(imported)
      importers.set(imported, [...(importers.get(imported) ?? []), file])
    }
  }
  for (const file of needJest) for (const importer of importers.get(file) ?? []) needJest.add(importer)
  // A class API scene runs files that it never imports, so there a file stays the scene's unless it needs jest or Node.
  return [...(api === 'class' ? needJest : reached)].filter((file) => !isTest(file))
}
