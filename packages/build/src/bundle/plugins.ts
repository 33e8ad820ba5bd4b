import { basename, join } from 'node:path'
import type { Plugin } from 'esbuild'
import type { Composites } from '../project/composites.js'
import { isWithin } from '../project/paths.js'
import { MATH_DIR, SDK_DIR, SDK_IMPORT, sdkModuleOf, sdkSource, SUBPATHS } from './sdk-paths.js'

/** Sends every import of the official SDK, from the scene or from a library, to Diorama's sources. */
export const sdkPlugin = (eagerImports: string[]): Plugin => ({
  name: 'sdk',
  setup(build) {
    build.onResolve({ filter: /^@dcl\/ecs-math\/dist\/\w+(\.js)?$/ }, ({ path }) => ({
      path: join(MATH_DIR, `${basename(path, '.js')}.js`),
      sideEffects: false
    }))
    build.onResolve({ filter: /^~system\/SignedFetch$/ }, ({ importer }) =>
      isWithin(SDK_DIR, importer) ? undefined : { path: sdkSource('glue/signed-fetch'), sideEffects: false }
    )
    build.onResolve({ filter: SDK_IMPORT }, ({ path }) => {
      const module = sdkModuleOf(path)
      if (module)
        return {
          path: sdkSource(module),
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
        isWithin(SDK_DIR, path) ? { contents } : undefined
      )
  }
}
