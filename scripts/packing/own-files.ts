/** The workspace's files that ship, and what their code imports. */
import { readdirSync, readFileSync } from 'node:fs'
import { type ParseResult, parseSync } from 'oxc-parser'
import { filesIn } from './files.js'
import { SCENE_PACKAGES } from './libraries.js'

export interface Import {
  specifier: string
  /** The specifier's place in the file, with its quotes. */
  start: number
  end: number
}

export interface OwnModule {
  path: string
  text: string
  imports: Import[]
}

/** What the compiler writes besides code. Of these, only the typings that a public module leads to are shipped. */
const BY_PRODUCT = /^packages\/\w+\/dist\/(?!official-types\/).*\.(map|tsbuildinfo|d\.c?ts)$/

/** The code that only a browser runs ships in the preview's bundles. */
const BROWSER_CODE = /^packages\/preview\/dist\/(page|worker)\//

export function ownFiles(): string[] {
  return readdirSync('packages').flatMap((name) => {
    const parts = ['bin', 'dist', 'templates', 'types', ...(SCENE_PACKAGES.includes(name) ? ['src'] : [])]
    const files = parts.flatMap((part) => filesIn(`packages/${name}/${part}`))
    return [
      `packages/${name}/package.json`,
      ...files.filter((path) => !BY_PRODUCT.test(path) && !BROWSER_CODE.test(path))
    ]
  })
}

function importsIn({ module }: ParseResult, text: string): Import[] {
  const requests = [
    ...module.staticImports,
    ...module.staticExports.flatMap(({ entries }) => entries),
    ...module.dynamicImports
  ].flatMap(({ moduleRequest }) => moduleRequest ?? [])
  // A statement that exports several names from one module has an entry for each.
  const places = new Map(requests.map(({ start, end }) => [start, end]))
  return Array.from(places, ([start, end]) => ({ specifier: text.slice(start + 1, end - 1), start, end })).filter(
    ({ start, end }) => /^(['"])[^'"]+\1$/.test(text.slice(start, end))
  )
}

export function readModule(path: string, text = readFileSync(path, 'utf8')): OwnModule {
  return { path, text, imports: importsIn(parseSync(path, text), text) }
}

/** The compiled files that Node runs. */
export const ownModules = (): OwnModule[] =>
  ownFiles()
    .filter((path) => /^packages\/\w+\/(bin|dist)\/(?!www\/).*\.c?js$/.test(path))
    .map((path) => readModule(path))
