/** One run of esbuild over a scene: its options, its plugins and its messages. */
import { join, resolve } from 'node:path'
import { decodeMessages, entityNumber } from '@diorama/crdt'
import {
  build,
  type BuildFailure,
  type BuildOptions,
  type BuildResult,
  formatMessages,
  type Message,
  type Plugin
} from 'esbuild'
import type { LegacyBuild } from '../legacy/build.js'
import { ProjectError } from '../project/project-error.js'
import type { Project } from '../project/project.js'
import { schemasFor, type SmartItemPlan } from '../smart-items/plan.js'
import { entrySource, type Preloads } from './entry.js'
import { withImportAdvice } from './import-advice.js'
import { packagePlugin } from './package-plugin.js'
import { editorPlugin, sdkPlugin } from './plugins.js'
import { type SourceOf, sourcePlugin } from './source-plugin.js'

export const ENTRY_NAME = 'diorama-entry.js'

export interface BundlerRun {
  project: Project
  legacy: LegacyBuild | undefined
  production: boolean
  customEntryPoint: boolean
  preloads: Preloads
  smartItems: SmartItemPlan
  addsTransports: boolean
  timesSystems?: boolean
  sourceOf?: SourceOf
  /** It goes before the others. */
  plugin?: Plugin
  /** Whether only the files and their imports are wanted, and no output. */
  isScan?: boolean
}

function highestEntityNumber({ initialState = new Uint8Array() }: Project): number {
  return decodeMessages(initialState).messages.reduce(
    (highest, { entityId }) => Math.max(highest, entityNumber(entityId)),
    0
  )
}

function optionsFor(run: BundlerRun) {
  const { project, legacy, production, preloads, smartItems, isScan, sourceOf = (_, saved) => saved } = run
  const { dir, sceneJson, tsconfig } = project
  const contents = legacy?.entrySource ?? entrySource(project, preloads, smartItems)
  const adapted: SourceOf = (path, saved) => {
    const source = sourceOf(path, smartItems.sources.get(path) ?? saved)
    return (/\.[jt]sx?$/.test(path) ? legacy?.adapt(path, source) : undefined) ?? source
  }
  return {
    ...(run.customEntryPoint
      ? { entryPoints: [project.entry] }
      : { stdin: { contents, resolveDir: dir, sourcefile: ENTRY_NAME } }),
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
    minify: production && !isScan,
    // Explorers put code of their own at the start of the first line, which would move its columns in every stack.
    banner: production ? { js: '// Built with Diorama.' } : undefined,
    sourcemap: isScan ? false : 'external',
    define: {
      DEBUG: String(!production),
      'globalThis.DEBUG': String(!production),
      'process.env.NODE_ENV': JSON.stringify(production ? 'production' : 'development'),
      window: 'undefined',
      document: 'undefined',
      DIORAMA_ADDS_TRANSPORTS: String(run.addsTransports),
      DIORAMA_AUTHORITATIVE: String(sceneJson.authoritativeMultiplayer === true),
      DIORAMA_REPORTS_ERRORS: String(sceneJson.reportPlayerErrors !== false),
      DIORAMA_SERVER_URL: JSON.stringify(sceneJson.serverUrl ?? ''),
      DIORAMA_TIMES_SYSTEMS: String(run.timesSystems === true),
      DIORAMA_STRICT: String(sceneJson.serverStrict === true),
      DCL_MAX_COMPOSITE_ENTITY: String(highestEntityNumber(project))
    },
    inject: legacy?.inject,
    plugins: [
      ...[run.plugin, legacy?.plugin].flatMap((each) => each ?? []),
      sdkPlugin(preloads.eagerImports),
      packagePlugin(dir),
      editorPlugin({ ...project.composites, schemas: schemasFor(project, smartItems) }),
      sourcePlugin(project, adapted)
    ]
  } satisfies BuildOptions
}

export const describeMessages = (dir: string, messages: Message[], kind: 'error' | 'warning'): Promise<string[]> =>
  formatMessages(
    messages.map((message) => ({ ...withImportAdvice(dir, message), pluginName: '' })),
    { kind, color: false }
  )

/** A failed run has no list of its files, so the messages tell which file was wrong or missing. */
function noteFaultyFiles({ dir, tsconfig, inputs }: Project, errors: Message[]): void {
  for (const { text, location } of errors) {
    if (!location) continue
    const file = resolve(dir, location.file)
    const [, name] = /^Could not resolve "(.*)"/.exec(text) ?? []
    inputs?.add(file)
    if (name) inputs?.addMissing(name, file, tsconfig.compilerOptions)
  }
}

/** A fault of the scene's is thrown as a `ProjectError`. */
export async function runBundler(run: BundlerRun): Promise<BuildResult<{ write: false; metafile: true }>> {
  try {
    return await build(optionsFor(run))
  } catch (error) {
    const { errors } = error as Partial<BuildFailure>
    if (!errors) throw error
    noteFaultyFiles(run.project, errors)
    throw new ProjectError((await describeMessages(run.project.dir, errors, 'error')).join('').trimEnd())
  }
}
