/**
 * The old compiler joined every file that the tsconfig includes into one script. So a file ran even if nothing
 * imported it, and what a file with no import or export declared was global.
 */
import { existsSync, readdirSync } from 'node:fs'
import { dirname, join } from 'node:path'
import ignore from 'ignore'
import { parseSync } from 'oxc-parser'
import { displayPath, isFile, readText } from '../project/files.js'
import { isWithin } from '../project/paths.js'
import type { Tsconfig } from '../project/tsconfig.js'

const SOURCE = /(?<!\.d|\.test|\.spec)\.[jt]sx?$/

/** A folder's files come before those of the folders in it. */
function walk(folder: string): string[] {
  const entries = (existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : [])
    .filter(({ name }) => !/^(\.|node_modules$|__(tests|mocks)__$)/.test(name))
    .sort((a, b) => Number(a.isDirectory()) - Number(b.isDirectory()) || (a.name < b.name ? -1 : 1))
  return entries.flatMap((entry) => (entry.isDirectory() ? walk(join(folder, entry.name)) : join(folder, entry.name)))
}

/** In the compiler's order: those of `files` as listed, and then what `include` finds. */
export function includedFiles(dir: string, main: string, tsconfig: Tsconfig): string[] {
  const matcher = (patterns: string[]): ((file: string) => boolean) => {
    const rules = ignore().add(patterns.map((pattern) => `/${displayPath(dir, pattern) || '*'}`))
    return (file) => rules.ignores(displayPath(dir, file))
  }
  const isIncluded = matcher(tsconfig.include ?? (tsconfig.files ? [] : [join(dir, 'src')]))
  const isExcluded = matcher([...(tsconfig.exclude ?? []), join(dir, main)])
  const found = walk(dir).filter((file) => isIncluded(file) && !isExcluded(file))
  return [...new Set([...(tsconfig.files ?? []).filter(isFile), ...found])].filter((file) => SOURCE.test(file))
}

/** The old compiler looked for a bare name in each folder above the importer. */
export function findAbove(dir: string, from: string, name: string): string | undefined {
  if (!isWithin(dir, from) || displayPath(dir, from).includes('node_modules')) return
  return (
    ['.ts', '.tsx'].map((extension) => join(from, name + extension)).find(isFile) ?? findAbove(dir, dirname(from), name)
  )
}

const IMPORT = /^\s*(?:import|export)\b(?:[^;'"]*?\bfrom)?\s*["']([^"']+)["']/gm

/** The scene's own files that a file imports, in its order, those that it only takes types from too. */
export function importsOf(dir: string, file: string): string[] {
  return [...readText(file, displayPath(dir, file)).matchAll(IMPORT)].flatMap(([, name]) => {
    const spellings = ['.ts', '.tsx', '.js', '/index.ts', ''].map((ending) => join(dirname(file), name + ending))
    const found = name.startsWith('.') ? spellings.find(isFile) : findAbove(dir, dirname(file), name)
    return found && SOURCE.test(found) && !displayPath(dir, found).includes('node_modules') ? found : []
  })
}

/** Code to put after a file that is no module, which makes what it declares global. */
export function globalsOf(file: string, source: string): string | undefined {
  if (/^(import|export)\s/m.test(source)) return
  const { module, program } = parseSync(file, source)
  if (module.hasModuleSyntax) return
  const property = (name: string, isVariable = false): string =>
    `${name}: { configurable: true, get: () => ${name}${isVariable ? `, set: (given$) => (${name} = given$)` : ''} }`
  const properties = program.body.flatMap((node) => {
    if ('declare' in node && node.declare) return []
    if (node.type === 'VariableDeclaration')
      return node.declarations.flatMap(({ id }) =>
        id.type === 'Identifier' ? property(id.name, node.kind !== 'const') : []
      )
    const isValue =
      node.type === 'FunctionDeclaration' || node.type === 'ClassDeclaration' || node.type === 'TSEnumDeclaration'
    return isValue && node.id ? property(node.id.name) : []
  })
  return `;Object.defineProperties(globalThis, { ${properties.join()} })`
}
