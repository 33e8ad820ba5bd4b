/** The first step of a build. The bundler finds the scene's files and resolves their imports, and the facts are made from those. */
import { resolve } from 'node:path'
import type { Message, Plugin } from 'esbuild'
import { SceneFacts } from '../analysis/scene-facts.js'
import { sourceFilesOf } from '../analysis/source-file.js'
import { legacyBuild } from '../legacy/build.js'
import type { Project } from '../project/project.js'
import { NO_LIBRARY, planSmartItems, type SmartItemPlan, WHOLE_LIBRARY } from '../smart-items/plan.js'
import { type BundlerRun, ENTRY_NAME, runBundler } from './run-bundler.js'
import { isSdkFile } from './sdk-paths.js'

export interface ScannedScene extends Pick<BundlerRun, 'project' | 'legacy' | 'customEntryPoint' | 'smartItems'> {
  facts: SceneFacts
  /** The bundler's warnings, which quote the lines as they are saved. */
  warnings: Message[]
}

/** The SDK's own files tell nothing about the scene, and would take most of the time. CommonJS has every export. */
const withoutSdk: Plugin = {
  name: 'without-sdk',
  setup: (build) =>
    build.onLoad({ filter: /./, namespace: 'file' }, ({ path }) =>
      isSdkFile(path) ? { contents: 'module.exports = {}', loader: 'js' } : undefined
    )
}

interface ScanOptions {
  production?: boolean
  customEntryPoint?: boolean
  /** Unless it is false, a production build leaves out what it does not need of the smart items' library. */
  optimise?: unknown
}

async function scanWith(
  project: Project,
  { production = false, customEntryPoint = false }: ScanOptions,
  smartItems: SmartItemPlan
): Promise<ScannedScene> {
  const legacy = project.api === 'sdk7' ? undefined : legacyBuild(project)
  const { metafile, warnings } = await runBundler({
    project,
    legacy,
    production,
    customEntryPoint,
    preloads: {
      withAllComponents: false,
      withTweenSequences: false,
      withWebGlobals: false,
      withTextCodecs: false,
      withPlainFetch: false,
      syncedComponents: [],
      eagerImports: [],
      hasVideoTextures: false,
      usesTextCodecs: false
    },
    smartItems,
    addsTransports: false,
    plugin: withoutSdk,
    isScan: true
  })
  const files = sourceFilesOf(project, metafile, smartItems.sources)
  const rootPaths = metafile.inputs[ENTRY_NAME]?.imports.map(({ path }) => resolve(project.dir, path)) ?? [
    project.entry
  ]
  const roots = files.filter(({ path }) => rootPaths.includes(path))
  const isAuthors = ({ location }: Message): boolean =>
    !location || !(location.file.endsWith(ENTRY_NAME) || isSdkFile(resolve(project.dir, location.file)))
  return {
    project,
    legacy: (!customEntryPoint && legacy?.inOldOrder?.(metafile, files)) || legacy,
    customEntryPoint,
    smartItems,
    facts: new SceneFacts(files, roots),
    warnings: warnings.filter(isAuthors)
  }
}

export async function scan(project: Project, options: ScanOptions): Promise<ScannedScene> {
  const mayTrim = options.production && options.optimise !== false && !options.customEntryPoint
  if (!mayTrim || project.api !== 'sdk7' || !project.composites.usesSmartItems)
    return scanWith(project, options, WHOLE_LIBRARY)
  const alone = await scanWith(project, options, NO_LIBRARY)
  const plan = planSmartItems(project, alone.facts)
  return plan === NO_LIBRARY ? alone : scanWith(project, options, plan)
}
