/**
 * Bundles the libraries that Diorama's own code imports in Node, a file for each specifier, into `dist/libraries`.
 *
 * Diorama's own files keep their places and their lines, so workers and `import.meta.url` work as in a checkout. Only
 * their specifiers change.
 */
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { posix } from 'node:path'
import { build, type OutputFile, type Plugin } from 'esbuild'
import { WWW } from '../preview-build.js'
import { stagedPath } from './files.js'
import { refuseHiddenLoads, REPORT_HIDDEN_LOADS } from './hidden-loads.js'
import { libraryFolderOf, namesOnDisk, packageIn, RAPIER } from './libraries.js'
import type { OwnModule } from './own-files.js'

export interface Bundle {
  outputs: OutputFile[]
  /** The libraries' files that have code in the outputs. */
  inputs: string[]
  /** From a specifier to the file of the package that answers it. */
  targets: Map<string, string>
}

const FOLDER = 'dist/libraries'

const fileNameOf = (specifier: string): string => specifier.replace('@', '').replaceAll('/', '-')

/** Node is asked, because a bundler cannot list the names of a CommonJS module. */
function exportedNames(specifiers: string[]): Record<string, string[]> {
  const script = `const names = {}
    for (const specifier of process.argv.slice(1)) names[specifier] = Object.keys(await import(specifier))
    console.log(JSON.stringify(names))`
  return JSON.parse(execFileSync(process.execPath, ['--input-type=module', '-e', script, ...specifiers]).toString())
}

const entryPlugin = (names: Record<string, string[]>): Plugin => ({
  name: 'entries',
  setup({ onResolve, onLoad }) {
    // With this extension, the bundler gives a CommonJS module the default export that Node gives it.
    onResolve({ filter: /^entry:/ }, ({ path }) => ({ path: `${path.slice('entry:'.length)}.mjs`, namespace: 'entry' }))
    onLoad({ filter: /./, namespace: 'entry' }, ({ path }) => {
      const specifier = path.slice(0, -'.mjs'.length)
      const list = names[specifier].filter((name) => /^[\w$]+$/.test(name) && name !== '__esModule')
      return { contents: `export { ${list.join(', ')} } from '${specifier}'`, resolveDir: '.' }
    })
  }
})

/** An ES module has no `require`, and jest, which compiles these files to CommonJS, has no `import.meta` to make one from. */
const builtinPlugin: Plugin = {
  name: 'builtins',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^[a-z]/ }, ({ path, kind }) =>
      kind === 'require-call' && isBuiltin(path) ? { path, namespace: 'builtin' } : undefined
    )
    onLoad({ filter: /./, namespace: 'builtin' }, ({ path }) => ({
      contents: `module.exports = process.getBuiltinModule('${path}')`
    }))
  }
}

/** oxc-parser loads parts of itself through a `require` of its own making, which the bundler does not follow. */
const oxcPlugin: Plugin = {
  name: 'oxc-parser',
  setup: ({ onLoad }) =>
    onLoad({ filter: /oxc-parser.src-js/ }, ({ path }) => {
      // This file needs the real one, for the binary.
      if (path.endsWith('bindings.js')) return
      const contents = readFileSync(path, 'utf8').replace('const require = createRequire(import.meta.url);', '')
      if (contents.includes('import.meta.url')) throw new Error(`${path} finds files in a new way. Adapt this plugin.`)
      return { contents }
    })
}

function librariesImportedBy(modules: OwnModule[]): string[] {
  const onDisk = namesOnDisk()
  const specifiers = new Set(modules.flatMap(({ imports }) => imports.map(({ specifier }) => specifier)))
  return [...specifiers].filter(
    (specifier) =>
      !/^(\.|~|@diorama\/)/.test(specifier) && !isBuiltin(specifier) && !onDisk.includes(packageIn(specifier))
  )
}

export async function bundleLibraries(modules: OwnModule[]): Promise<Bundle> {
  const rapier = RAPIER.replace('node_modules/', '')
  const specifiers = librariesImportedBy(modules).filter((specifier) => specifier !== rapier)
  const { outputFiles, metafile, warnings } = await build({
    ...REPORT_HIDDEN_LOADS,
    entryPoints: specifiers.map((specifier) => ({ in: `entry:${specifier}`, out: fileNameOf(specifier) })),
    plugins: [entryPlugin(exportedNames(specifiers)), builtinPlugin, oxcPlugin],
    outdir: FOLDER,
    write: false,
    metafile: true,
    bundle: true,
    // A library that two others use must be loaded once, or its classes would differ between them.
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    // The bundler then chooses the files that Node chooses.
    conditions: [],
    minify: true,
    keepNames: true,
    // A stack shows the line that threw, which would otherwise be the whole library.
    lineLimit: 200
  })
  const used = Object.values(metafile.outputs).flatMap(({ inputs }) => Object.keys(inputs))
  const inputs = [...new Set(used)].filter(libraryFolderOf)
  refuseHiddenLoads(inputs, warnings)
  const targets = new Map(specifiers.map((specifier) => [specifier, `${FOLDER}/${fileNameOf(specifier)}.js`]))
  return { outputs: outputFiles, inputs, targets: targets.set(rapier, stagedPath(`${WWW}/rapier.js`)) }
}

/** A module's text, with its imports of bundled libraries pointed at their files. */
export function relinked({ path, text, imports }: OwnModule, targets: Bundle['targets']): string {
  for (const { specifier, start, end } of imports.toSorted((a, b) => b.start - a.start)) {
    const target = targets.get(specifier)
    if (target)
      text = `${text.slice(0, start)}'${posix.relative(posix.dirname(stagedPath(path)), target)}'${text.slice(end)}`
  }
  return text
}
