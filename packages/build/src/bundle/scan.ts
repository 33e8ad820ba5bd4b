/** The first step of a build. The bundler finds the scene's files and resolves their imports, and the facts are made from those. */
import { resolve } from 'node:path'
import type { Message, Plugin } from 'esbuild'
import { SceneFacts } from '../analysis/scene-facts.js'
import { sourceFilesOf } from '../analysis/source-file.js'
import { legacyBuild } from '../legacy/build.js'
import type { Project } from '../project/project.js'
import { type BundlerRun, ENTRY_NAME, runBundler } from './run-bundler.js'
import { isSdkFile } from './sdk-paths.js'

export interface ScannedScene extends Pick<BundlerRun, 'project' | 'legacy' | 'customEntryPoint'> {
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

export async function scan(
  project: Project,
  { production = false, customEntryPoint = false }: { production?: boolean; customEntryPoint?: boolean }
): Promise<ScannedScene> {
  const legacy = project.api === 'sdk7' ? undefined : legacyBuild(project)
  const { metafile, warnings } = await runBundler({
    project,
    legacy,
    production,
    customEntryPoint,
    preloads: {
      withAllComponents: false,
      withWebGlobals: false,
      withPlainFetch: false,
      syncedComponents: [],
      eagerImports: []
    },
    addsTransports: false,
    plugin: withoutSdk,
    isScan: true
  })
  const files = sourceFilesOf(project, metafile)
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
    facts: new SceneFacts(files, roots),
    warnings: warnings.filter(isAuthors)
  }
}
