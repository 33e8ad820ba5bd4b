/** Follows the imports of typings, so that the package has those that users can reach and no others. */
import { readFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import ts from 'typescript'
import { filesIn, fromRoot } from './files.js'
import { SCENE_PACKAGES } from './libraries.js'

/** The build's check reads no `exports`, and an editor may. */
const RESOLVERS = [true, false].map((resolvePackageJsonExports) => {
  const options = {
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    resolvePackageJsonExports
  }
  return { options, cache: ts.createModuleResolutionCache(resolve('.'), (name) => name, options) }
})

/** The typings of all that scenes, tests and bots may import. */
export const publicTypings = (): string[] => [
  ...SCENE_PACKAGES.flatMap((name) => filesIn(`packages/${name}/dist`)).filter((file) => file.endsWith('.d.ts')),
  'packages/testing/dist/index.d.ts',
  'packages/server/dist/node/bot.d.ts'
]

export function typingsImportedBy(file: string): string[] {
  const { importedFiles, referencedFiles } = ts.preProcessFile(readFileSync(file, 'utf8'))
  const imported = importedFiles.flatMap(({ fileName }) => {
    const found = RESOLVERS.flatMap(
      ({ options, cache }) => ts.resolveModuleName(fileName, resolve(file), options, ts.sys, cache).resolvedModule ?? []
    )
    // Any other name may be declared by the globals of Node or of the runtime.
    if (found.length === 0 && fileName.startsWith('.'))
      throw new Error(`${file} imports ${fileName}, which is missing.`)
    return found.filter(({ extension }) => extension.endsWith('ts')).map(({ resolvedFileName }) => resolvedFileName)
  })
  return [...imported, ...referencedFiles.map(({ fileName }) => resolve(dirname(file), fileName))].map(fromRoot)
}
