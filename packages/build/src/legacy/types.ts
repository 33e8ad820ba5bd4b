/** What the type check needs for an older scene. */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Project } from '../project/project.js'
import { LEGACY_DIR, LEGACY_MODULES, legacySource } from './paths.js'

/** Declares each export of the class API as a global. */
export function globalsDeclaration(importPath: string): string {
  const lists = readFileSync(legacySource('globals'), 'utf8').matchAll(/export \{([^}]*)\}/g)
  const names = [...lists].flatMap(([, list]) => list.match(/\w+(?=\s*(,|$))/g) ?? [])
  const aliases = names.map((name) => `  export import ${name} = api.${name}\n`).join('')
  return `import * as api from ${JSON.stringify(importPath)}\ndeclare global {\n${aliases}}\n`
}

interface LegacyTypes {
  /** To Diorama's modules. */
  paths: object
  /** The old compiler found the scene's own files by bare names. */
  barePaths: object
  typeRoots: string[]
  options: object
}

/** A ScriptableScene keeps a timer as a number, a `NodeJS.Timer` or a `NodeJS.Timeout`, by the typings of its day. */
const TIMER_FUNCTIONS = ['Timeout', 'Interval']
  .map((kind) => `function set${kind}(callback: Function, ms?: number): any; function clear${kind}(timer: any): void;`)
  .join('')
const TIMERS = `${TIMER_FUNCTIONS.replaceAll('function ', 'declare function ')} declare module 'timers' { ${TIMER_FUNCTIONS} }`

/** Checks that compilers have added to `strict` since. */
const NEWER_CHECKS = { useUnknownInCatchVariables: false }

/** Libraries refer to the old SDK's types as `dcl` and `env`, so those are written into `scratch`. */
export function legacyTypes({ dir, api, tsconfig }: Project, scratch: string): LegacyTypes {
  const typeRoot = join(scratch, 'types')
  const packages = { dcl: api === 'class' ? globalsDeclaration(join(LEGACY_DIR, 'dist/globals.js')) : TIMERS, env: '' }
  for (const [name, text] of Object.entries(packages)) {
    mkdirSync(join(typeRoot, name), { recursive: true })
    writeFileSync(join(typeRoot, name, 'index.d.ts'), text)
  }
  const modules = Array.from(LEGACY_MODULES, ([name, module]) => [name, [join(LEGACY_DIR, 'dist', `${module}.d.ts`)]])
  const { baseUrl, lib = [] } = tsconfig.compilerOptions
  const bareRoots = [...(baseUrl ? [baseUrl] : []), join(dir, 'src'), dir]
  const ofScriptable = { lib: ['es2020', ...(lib as string[])], types: ['dcl', 'node'], strictBindCallApply: false }
  return {
    paths: Object.fromEntries(modules),
    barePaths: { '*': bareRoots.map((root) => join(root, '*')) },
    typeRoots: [typeRoot],
    options: { ...NEWER_CHECKS, ...(api === 'class' ? { types: ['dcl'], lib: ['es2020'] } : ofScriptable) }
  }
}
