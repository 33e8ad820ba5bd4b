import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { bundle, type BundleOptions, type BundleResult } from './bundle/bundle.js'
import { deployWarnings } from './release/deploy-warnings.js'
import { isFile, writeAtomically } from './project/files.js'
import { removeFile } from './project/held-files.js'
import { nothingToRunWarnings } from './analysis/nothing-to-run.js'
import { loadProject, type Project, type ProjectOptions } from './project/project.js'
import { releaseBundles } from './release/release.js'
import { typeCheck, type TypeCheckOptions } from './type-check/index.js'

export interface BuildOptions
  extends Pick<BundleOptions, 'production' | 'customEntryPoint'>, ProjectOptions, TypeCheckOptions {
  optimise?: boolean
  /** Builds the production bundle that players get of a scene with its own server. */
  forPlayers?: boolean
  skipTypeCheck?: boolean
  /** Writes `.d.ts` files beside the bundle. */
  emitDeclaration?: boolean
}

export interface BuildResult extends BundleResult {
  project: Project
}

async function playersBundle(project: Project, options: BuildOptions): Promise<BundleResult> {
  const splits = project.sceneJson.authoritativeMultiplayer === true
  const { players, warnings } = await releaseBundles(project, { ...options, splits })
  return { ...players, warnings }
}

/**
 * Bundles and type-checks a scene, side by side. The bundle and `main.crdt` are written only if both pass. A bundle that
 * fails ends the type check: a syntax error upsets both, and the bundler's message shows the line.
 */
export async function buildScene(dir: string, options: BuildOptions = {}): Promise<BuildResult> {
  const project = loadProject(dir, options)
  const unwanted = new AbortController()
  const signal = AbortSignal.any([unwanted.signal, ...(options.signal ? [options.signal] : [])])
  const checking =
    (options.skipTypeCheck && !options.emitDeclaration) ||
    typeCheck(project, options.emitDeclaration, undefined, { isWatching: options.isWatching, signal })
  const settled = Promise.allSettled([checking])
  const bundled = await (options.forPlayers ? playersBundle : bundle)(project, options).catch(async (error: Error) => {
    unwanted.abort()
    await settled
    throw error
  })
  await checking

  writeBuild(project, bundled, options.isWatching)
  return {
    ...bundled,
    warnings: [...bundled.warnings, ...nothingToRunWarnings(project), ...deployWarnings(project)],
    project
  }
}

/** Writing the same bytes again would wake whatever watches the folder. */
export function writeIfChanged(path: string, contents: string | Uint8Array): void {
  if (!(isFile(path) && readFileSync(path).equals(Buffer.from(contents)))) writeAtomically(path, contents)
}

/** Writes a bundle, its source map, and the `main.crdt` of the scene's composites. */
export function writeBuild(project: Project, { code, sourceMap }: BundleResult, onlyIfChanged = false): void {
  const write = onlyIfChanged ? writeIfChanged : writeAtomically
  const { crdt } = project.composites
  if (crdt) writeIfChanged(join(project.dir, 'main.crdt'), crdt)
  const main = join(project.dir, project.sceneJson.main)
  // A development bundle has its map inside, and must not be read with that of an earlier build.
  if (sourceMap) write(`${main}.map`, sourceMap)
  else removeFile(`${main}.map`)
  write(main, code)
}
