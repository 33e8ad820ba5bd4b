import { dirname, join, resolve } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { decodeMessages, entityNumber } from '@diorama/crdt'
import { CORE_COMPONENT_IDS } from '@diorama/ecs/internal'
import { build, type BuildFailure, type BuildOptions, formatMessages, type Message, type Metafile } from 'esbuild'
import { entrySource, type Extras } from './entry.js'
import { withImportAdvice } from './import-advice.js'
import { legacyBuild } from '../legacy/build.js'
import { isMathImport, mathPlugin } from './math-plugin.js'
import { movesLineOf, usesOf } from '../analysis/members-used.js'
import { missingServerWarnings } from '../analysis/missing-server.js'
import { packagePlugin } from './package-plugin.js'
import { editorPlugin, isSdkFile, sdkPlugin } from './plugins.js'
import { ProjectError } from '../project/project-error.js'
import type { Project } from '../project/project.js'
import type { RewriteOptions } from '../optimise/index.js'
import { sdkModuleOf } from './sdk-paths.js'
import { sourcePlugin } from './source-plugin.js'

export interface BundleOptions {
  /** Minifies, sets `DEBUG` to false and leaves the source map out. */
  production?: boolean
  /** Keeps the source map in a production build. */
  sourceMap?: boolean
  /** Bundles the entry file as it is: it must export `onStart` and `onUpdate` itself. */
  customEntryPoint?: boolean
  /** Leaves out the code that only `isServer()` leads to. The server's own bundle says which components may be sent. */
  forPlayersOf?: Pick<BundleResult, 'code'>
  /** Changes each of the author's source files, in place of the bundler's own rewrites. */
  transform?: (source: string, path: string) => string
}

export interface BundleResult {
  code: string
  warnings: string[]
  /** The absolute path of each file that went into it. */
  inputs: string[]
}

const ENTRY_NAME = 'diorama-entry.js'

const NEEDS_WEB_GLOBALS = /node_modules[\\/](@colyseus[\\/]sdk|colyseus\.js)[\\/]/

/** Each is defined by a call that has its name as a string. */
const coreComponentsIn = (code: string): string[] =>
  Object.keys(CORE_COMPONENT_IDS).filter((name) => code.includes(`"${name}"`))

function highestEntityNumber({ initialState = new Uint8Array() }: Project): number {
  return decodeMessages(initialState).messages.reduce(
    (highest, { entityId }) => Math.max(highest, entityNumber(entityId)),
    0
  )
}

function optionsFor(project: Project, { production = false, sourceMap = !production }: BundleOptions) {
  const { dir, sceneJson, tsconfig } = project
  return {
    absWorkingDir: dir,
    outfile: join(dir, sceneJson.main),
    write: false,
    metafile: true,
    logLevel: 'silent',
    bundle: true,
    format: 'cjs',
    platform: 'browser',
    target: 'es2020',
    external: ['~system/*'],
    // No host has a module loader, so `import('~system/…')` must become a `require`.
    supported: { 'dynamic-import': false },
    // From TypeScript source the bundler can inline enums and drop unused ones.
    conditions: ['diorama-source', 'module'],
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: false, ...tsconfig.compilerOptions } },
    minify: production,
    sourcemap: sourceMap ? 'external' : false,
    define: {
      DEBUG: String(!production),
      'globalThis.DEBUG': String(!production),
      'process.env.NODE_ENV': JSON.stringify(production ? 'production' : 'development'),
      window: 'undefined',
      document: 'undefined',
      DIORAMA_AUTHORITATIVE: String(sceneJson.authoritativeMultiplayer === true),
      DIORAMA_SERVER_URL: JSON.stringify(sceneJson.serverUrl ?? ''),
      DIORAMA_STRICT: String(sceneJson.serverStrict === true),
      DCL_MAX_COMPOSITE_ENTITY: String(highestEntityNumber(project))
    },
    plugins: [mathPlugin, packagePlugin(dir), editorPlugin(project.composites)]
  } satisfies BuildOptions
}

function eagerImportsOf(dir: string, { inputs }: Metafile): string[] {
  const imports = Object.entries(inputs).flatMap(([path, input]) =>
    isSdkFile(resolve(dir, path)) ? [] : input.imports
  )
  if (!imports.some(({ kind, external }) => kind === 'dynamic-import' && !external)) return []
  return [...new Set(imports.flatMap(({ original }) => (original && sdkModuleOf(original) ? original : [])))]
}

/** Whether maths is imported by a file that is not rewritten, and so might change it unseen. */
function hasUnseenMathImport(dir: string, { inputs }: Metafile): boolean {
  return Object.entries(inputs).some(
    ([path, { imports }]) =>
      !isSdkFile(resolve(dir, path)) &&
      (path.includes('node_modules/') || !/\.[jt]sx?$/.test(path)) &&
      imports.some(({ original }) => original && isMathImport(original))
  )
}

/** Marks the SDK's sources as not the author's, so that traces and debuggers pass over them. */
function inlineSourceMap(json: string, outfile: string): string {
  const map = JSON.parse(json) as { sources: string[]; sourcesContent: (string | null)[]; ignoreList?: number[] }
  map.ignoreList = []
  map.sources = map.sources.map((source, i) => {
    if (!source.endsWith(ENTRY_NAME) && !isSdkFile(resolve(dirname(outfile), source))) return source
    map.ignoreList!.push(i)
    map.sourcesContent[i] = null
    return `diorama:///${source.replace(/^.*\/(?=[\w-]+\/(src|dist)\/)|^[./]+/, '')}`
  })
  return `//# sourceMappingURL=data:application/json;base64,${Buffer.from(JSON.stringify(map)).toString('base64')}\n`
}

const describe = (dir: string, messages: Message[], kind: 'error' | 'warning'): Promise<string[]> =>
  formatMessages(
    messages.map((message) => ({ ...withImportAdvice(dir, message), pluginName: '' })),
    { kind, color: false }
  )

/** One CommonJS file for ES2020, with only `~system` modules left outside. */
export async function bundle(project: Project, options: BundleOptions = {}): Promise<BundleResult> {
  const { dir } = project
  const shared = optionsFor(project, options)
  let legacy = project.api === 'sdk7' ? undefined : legacyBuild(project)
  const production = shared.minify
  let hasMathEscaped = false
  const run = (extras: Extras, rewriting?: RewriteOptions) =>
    build({
      ...shared,
      define: { ...shared.define, DIORAMA_ADDS_TRANSPORTS: String(extras.addsTransports) },
      inject: legacy?.inject,
      plugins: [
        ...(legacy ? [legacy.plugin] : []),
        sdkPlugin(extras.eagerImports),
        ...shared.plugins,
        sourcePlugin(dir, rewriting && { ...rewriting, transform: options.transform })
      ],
      ...(options.customEntryPoint
        ? { entryPoints: [project.entry] }
        : {
            stdin: {
              contents: legacy?.entrySource ?? entrySource(project, extras),
              resolveDir: dir,
              sourcefile: ENTRY_NAME
            }
          })
    })
  const attempt = (extras: Extras) =>
    run(extras, {
      production,
      sourceMap: shared.sourcemap !== false,
      compilesElements: extras.compilesElements,
      isForPlayers: options.forPlayersOf !== undefined,
      onMathEscape: extras.splitsMath ? () => (hasMathEscaped = true) : undefined
    })
      // Again with no rewriting, so that an error shows the lines that the author wrote.
      // A players' bundle from that would hold the server's code.
      .catch((failure) => (options.forPlayersOf ? Promise.reject(failure) : run(extras)))
      .catch(async (failure: BuildFailure) => {
        throw failure.errors
          ? new ProjectError((await describe(dir, failure.errors, 'error')).join('').trimEnd())
          : failure
      })

  const { usesSmartItems } = project.composites
  const { jsx, jsxFactory } = (project.tsconfig.compilerOptions ?? {}) as Record<string, string | undefined>
  const hoped = {
    withAllComponents: usesSmartItems,
    addsTransports: Boolean(legacy) || usesSmartItems,
    syncedComponents: coreComponentsIn(options.forPlayersOf?.code ?? ''),
    withWebGlobals: false,
    compilesElements: production && !legacy && jsxFactory === 'ReactEcs.createElement' && !jsx?.startsWith('react-'),
    eagerImports: [],
    splitsMath: production && !legacy && !usesSmartItems
  }
  let result = await attempt(hoped)
  const inputs = Object.keys(result.metafile.inputs).map((path) => resolve(dir, path))
  const uses = await usesOf(inputs)
  const withAllComponents = usesSmartItems || uses.looksUpComponents
  const addsTransports = hoped.addsTransports || uses.addsTransports
  const compilesElements = hoped.compilesElements && !uses.replacesCreateElement
  const eagerImports = eagerImportsOf(dir, result.metafile)
  const splitsMath = hoped.splitsMath && !hasMathEscaped && !hasUnseenMathImport(dir, result.metafile)
  const withWebGlobals = inputs.some((path) => NEEDS_WEB_GLOBALS.test(path))
  const needed = {
    ...hoped,
    withAllComponents,
    withWebGlobals,
    addsTransports,
    compilesElements,
    eagerImports,
    splitsMath
  }
  if (legacy?.inOldOrder && !options.customEntryPoint) {
    legacy = await legacy.inOldOrder(result.metafile)
    result = await attempt(hoped)
  }
  if (!legacy && !isDeepStrictEqual(needed, hoped)) result = await attempt(needed)

  const { text } = result.outputFiles.find(({ path }) => !path.endsWith('.map'))!
  const lowered = production ? (await import('../optimise/variables.js')).lowerVariables(text) : text
  const code = project.sceneJson.authoritativeMultiplayer ? lowered + (await movesLineOf(text)) : lowered
  const map = result.outputFiles.find(({ path }) => path.endsWith('.map'))?.text
  const own = result.warnings.filter(({ location }) => !location?.file.endsWith(ENTRY_NAME))
  return {
    code: map ? code + inlineSourceMap(map, shared.outfile) : code,
    inputs,
    warnings: [...(await describe(dir, own, 'warning')), ...missingServerWarnings(project, result.metafile)]
  }
}
