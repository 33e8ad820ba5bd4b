/** What the bundler needs for an older scene. */
import { readFileSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import type { Metafile, Plugin } from 'esbuild'
import { imageSize } from 'image-size'
import MagicString from 'magic-string'
import type { SourceFile } from '../analysis/source-file.js'
import { sdkSource } from '../bundle/sdk-paths.js'
import { displayPath, readText } from '../project/files.js'
import type { Project } from '../project/project.js'
import { createSceneFiles } from '../release/scene-files.js'
import { earlyUses } from './early-uses.js'
import { modernised } from './libraries.js'
import { definitionOrder, loadOrder } from './load-order.js'
import { NODE_GLOBALS, supplyNodeModules, withCallableImports } from './old-bundler.js'
import { LEGACY_MODULES, legacySource } from './paths.js'
import { importedByTests } from '../project/test-files.js'
import { findAbove, globalsOf, importsOf, includedFiles } from './sources.js'

export interface LegacyBuild {
  entrySource: string
  plugin: Plugin
  /** What is done to a file of the scene's or of a library's. Nothing means that it is loaded as it is. */
  adapt(path: string, source: string): string | undefined
  /** Files whose exports stand in for globals. */
  inject?: string[]
  /** The same build with its modules in the old SDK's order, which takes a first build to find. */
  inOldOrder?(metafile: Metafile, sources: SourceFile[]): LegacyBuild
}

const PARCEL_METRES = 16
/** Any older scene may call `fetch`, through XMLHttpRequest. */
const RUNTIME = `export { onStart, onUpdate } from '@dcl/sdk'
  import ${JSON.stringify(sdkSource('glue/plain-fetch'))}`

function sizesOfImages(dir: string): object {
  const sizes = createSceneFiles(dir)
    .list()
    .filter((path) => /\.(png|jpe?g|gif|webp)$/i.test(path))
    .flatMap((path) => {
      try {
        const { width, height } = imageSize(readFileSync(join(dir, path)))
        return [[path.toLowerCase(), [width, height]]]
      } catch {
        // A scene that cuts this image is warned when it runs.
        return []
      }
    })
  return Object.fromEntries(sizes)
}

function factsOf({ dir, api, sceneJson }: Project): string {
  const [x, z] = sceneJson.scene.base.split(',').map((parcel) => Number(parcel) * PARCEL_METRES)
  return `export const sceneOrigin = ${JSON.stringify({ x, z })}
    export const imageSizes = ${JSON.stringify(api === 'class' ? sizesOfImages(dir) : {})}`
}

type Adapt = LegacyBuild['adapt']

const orModernised =
  (adapt: Adapt): Adapt =>
  (path, source) =>
    adapt(path, source) ?? (path.endsWith('.js') && path.includes('node_modules') ? modernised(source) : undefined)

const pluginFor = (project: Project): Plugin => ({
  name: 'legacy',
  setup(build) {
    const { dir } = project
    build.onResolve({ filter: /^[\w@]/ }, ({ path, resolveDir }) => {
      const module = LEGACY_MODULES.get(path)
      const found = module ? legacySource(module) : findAbove(dir, resolveDir, path)
      if (found) return { path: found }
      if (!path.startsWith('@decentraland/')) return
      const known = [...LEGACY_MODULES.keys()].filter((name) => name.startsWith('@')).join(', ')
      return {
        errors: [{ text: `Diorama has no module "${path}". Use a ~system module of SDK7, or one of: ${known}.` }]
      }
    })
    if (project.api === 'scriptable') supplyNodeModules(build)
    build.onLoad({ filter: /facts\.ts$/ }, ({ path }) =>
      path === legacySource('facts') ? { contents: factsOf(project) } : undefined
    )
  }
})

function scriptableBuild(project: Project): LegacyBuild {
  const entrySource = `${RUNTIME}
    import ${JSON.stringify(legacySource('web-globals'))}
    import { mount } from ${JSON.stringify(legacySource('scriptable/scene'))}
    import * as scene from ${JSON.stringify(project.entry)}
    mount(scene.default)`
  return {
    entrySource,
    plugin: pluginFor(project),
    adapt: orModernised((_, source) => withCallableImports(source)),
    inject: [NODE_GLOBALS]
  }
}

/**
 * The bundler runs a file's imports before the file, and passes over those that it has already begun. So if each module
 * first imports the one that is to run before it, and the entry imports the last, they run in just that order.
 */
function withFirstImport(path: string, source: string, imported: string): string {
  const text = new MagicString(source).prepend(`import ${JSON.stringify(imported)};`)
  const map = text.generateMap({ source: basename(path), includeContent: true, hires: 'boundary' })
  return `${text.toString()}\n//# sourceMappingURL=${map.toUrl()}`
}

function classBuild(project: Project): LegacyBuild {
  const { dir, entry, sceneJson, tsconfig } = project
  const helpers = importedByTests(project)
  const included = includedFiles(dir, sceneJson.main, tsconfig).filter((file) => !helpers.includes(file))
  const roots = [...new Set([...included, entry])]
  const files = definitionOrder(roots, (file) => importsOf(dir, file))
  const imported = new Set(files.flatMap((file) => importsOf(dir, file)))
  const isModule = (file: string): boolean =>
    /^\s*(import|export)[\s{*"']/m.test(readText(file, displayPath(dir, file)))
  const modules = files.filter(isModule)
  const scripts = roots.filter((file) => !modules.includes(file))

  function asScript(path: string, source: string): string | undefined {
    const globals = files.length > 1 && globalsOf(path, source)
    if (!globals) return
    if (!path.endsWith('.js') || imported.has(path)) return `${source}\n${globals}`
    // A library that sees no module system sets a global, on `this` or on `self`.
    return `(function (module, exports, require, define) {${source}\n${globals}}).call(globalThis)`
  }

  function build(order?: string[]): LegacyBuild {
    const inOrder = order?.slice(-1) ?? modules
    // Scripts come first, since modules use their globals. Beside an entry that is a script, those keep their place.
    const isEarly = (file: string): boolean => isModule(entry) || files.indexOf(file) < files.indexOf(modules.at(-1)!)
    const loaded = [...scripts.filter(isEarly), ...inOrder, ...scripts]
    const imports = [legacySource('define-globals'), ...loaded].map((file) => `import ${JSON.stringify(file)}`)
    const adapt: Adapt = (path, source) => {
      if (scripts.includes(path)) return asScript(path, source)
      const before = order?.[order.indexOf(path) - 1]
      return before && withFirstImport(path, source, before)
    }
    return { entrySource: [RUNTIME, ...imports].join('\n'), plugin: pluginFor(project), adapt: orModernised(adapt) }
  }

  function inOldOrder({ inputs }: Metafile, sources: SourceFile[]): LegacyBuild {
    // The metafile knows which imports are of values. The others never reached the loader.
    const valueImports = (file: string): { written: string; module: string }[] =>
      inputs[displayPath(dir, file)].imports.flatMap(({ path, original: written = path, external }) => {
        const module = written.startsWith('@decentraland/') ? written : resolve(dir, path)
        return !external && (module === written || modules.includes(module)) ? { written, module } : []
      })
    const graph = new Map(modules.map((file) => [file, valueImports(file).map(({ module }) => module)]))
    const old = loadOrder(graph)
    const standard = definitionOrder([entry, ...modules], (file) => graph.get(file) ?? []).filter((file) =>
      graph.has(file)
    )

    const needs = modules.flatMap((file) => {
      const early = earlyUses(sources.find(({ path }) => path === file)!)
      return valueImports(file).flatMap(({ written, module }) => (early.has(written) ? { file, module } : []))
    })
    const countUnmet = (order: string[]): number =>
      needs.filter(({ file, module }) => order.indexOf(module) > order.indexOf(file)).length
    // Some scenes cannot start on that loader, and can in the order of ES modules.
    return build(countUnmet(standard) < countUnmet(old) ? standard : old)
  }

  return { ...build(), inOldOrder: modules.length > 1 ? inOldOrder : undefined }
}

export const legacyBuild = (project: Project): LegacyBuild =>
  project.api === 'scriptable' ? scriptableBuild(project) : classBuild(project)
