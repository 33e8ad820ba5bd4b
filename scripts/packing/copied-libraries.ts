/** Finds the files of the libraries that must stay as they were published, by following their imports. */
import { existsSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { posix } from 'node:path'
import { build, type BuildOptions, type Plugin } from 'esbuild'
import { filesIn } from './files.js'
import { refuseHiddenLoads, REPORT_HIDDEN_LOADS } from './hidden-loads.js'
import { COPIED_FROM_MAIN, COPIED_WHOLE, installedNames, libraryFolderOf, READ_BY_PATH } from './libraries.js'
import { typingsImportedBy } from './typings.js'

/** The ways in which a copy is loaded: into a scene's bundle, and by Node or jest. */
const LOADERS: BuildOptions[] = [{ platform: 'browser' }, { platform: 'node', conditions: [] }]

/** A browser's build looks for Node's modules among the libraries, where only some have a stand-in. */
const builtinPlugin: Plugin = {
  name: 'builtins',
  setup: ({ onResolve }) =>
    onResolve({ filter: /^[a-z]/ }, ({ path }) =>
      isBuiltin(path) && !existsSync(`node_modules/${path}`) ? { external: true } : undefined
    )
}

/** All files that these lead to, less those of the libraries that npm installs. */
function reachedFrom(roots: string[], importsOf: (file: string) => string[]): string[] {
  const installed = installedNames().map((name) => `node_modules/${name}`)
  const files = new Set(roots)
  for (const file of files)
    for (const next of importsOf(file)) if (!installed.includes(libraryFolderOf(next)!)) files.add(next)
  return [...files]
}

async function codeReachedFrom(specifiers: string[], loader: BuildOptions): Promise<string[]> {
  const contents = specifiers.map((specifier) => `require('${specifier}'); import('${specifier}')`).join('\n')
  const { metafile, warnings } = await build({
    ...loader,
    ...REPORT_HIDDEN_LOADS,
    stdin: { contents, resolveDir: '.' },
    plugins: [builtinPlugin],
    bundle: true,
    write: false,
    metafile: true
  })
  const importsOf = (file: string): string[] =>
    metafile.inputs[file].imports.filter(({ external }) => !external).map(({ path }) => path)
  const files = reachedFrom(['<stdin>'], importsOf).filter(libraryFolderOf)
  refuseHiddenLoads(files, warnings)
  return files
}

/** Each package.json from a library's folder down to one of its files, since they say how the file is loaded. */
function manifestsAbove(file: string): string[] {
  const folder = posix.dirname(file)
  return libraryFolderOf(folder) ? [`${folder}/package.json`, ...manifestsAbove(folder)].filter(existsSync) : []
}

/** The libraries' files to copy, and all typings that `ownTypings` lead to, whether Diorama's or a library's. */
export async function copiedFiles(ownTypings: string[]): Promise<string[]> {
  const whole = COPIED_WHOLE.map((name) => `node_modules/${name}`).flatMap((folder) =>
    filesIn(folder).filter(
      (file) => libraryFolderOf(file) === folder && /\.([cm]?js|d\.[cm]?ts|json|proto)$/.test(file)
    )
  )
  const specifiers = [
    ...COPIED_FROM_MAIN,
    ...whole.filter((file) => /\.[cm]?js$/.test(file)).map((file) => `./${file}`)
  ]
  const code = await Promise.all(LOADERS.map((loader) => codeReachedFrom(specifiers, loader)))
  const typings = reachedFrom([...ownTypings, ...whole.filter((file) => file.endsWith('ts'))], typingsImportedBy)
  const files = [...whole, ...code.flat(), ...READ_BY_PATH, ...typings]
  return [...new Set([...files, ...files.flatMap(manifestsAbove)])]
}
