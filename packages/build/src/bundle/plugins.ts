import { join, sep } from 'node:path'
import type { Plugin } from 'esbuild'
import type { Composites } from '../project/composites.js'
import { SDK_DIR, SDK_IMPORT, sdkModuleOf, SUBPATHS } from './sdk-paths.js'

const PACKAGES_DIR = join(SDK_DIR, '..') + sep

const LIBRARY = /[\\/](@dcl[\\/]ecs-math|ecs-math-classes|d3-ease|color-name|headers-polyfill|whatwg-url-minimum)[\\/]/

/** Whether a file is Diorama's own, or of a library that it bundles. */
export function isSdkFile(path: string): boolean {
  return path.startsWith(PACKAGES_DIR) || LIBRARY.test(path)
}

/** Sends every import of the official SDK, from the scene or from a library, to Diorama's sources. */
export const sdkPlugin = (eagerImports: string[]): Plugin => ({
  name: 'sdk',
  setup(build) {
    build.onResolve({ filter: SDK_IMPORT }, ({ path }) => {
      const module = sdkModuleOf(path)
      if (module)
        return {
          path: join(SDK_DIR, 'src', `${module}.ts`),
          sideEffects: ['index', 'network/index', ...eagerImports.map(sdkModuleOf)].includes(module)
        }
      const known = [...SUBPATHS.keys()].filter((name) => !name.includes('/')).map((name) => `@dcl/sdk/${name}`)
      return { errors: [{ text: `Diorama has no module "${path}". It has: ${known.join(', ')}.` }] }
    })
  }
})

/** Gives the SDK what the scene's composites hold. */
export function editorPlugin({ rootComposite, schemas }: Composites): Plugin {
  const contents = `
    export const compositeFromLoader = ${JSON.stringify({ 'main.composite': rootComposite })}
    export const schemas = ${JSON.stringify(schemas)}`
  return {
    name: 'editor',
    setup: (build) =>
      build.onLoad({ filter: /editor[\\/]project\.ts$/ }, ({ path }) =>
        path.startsWith(SDK_DIR) ? { contents } : undefined
      )
  }
}
