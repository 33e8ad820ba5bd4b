import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { bundle, type BundleOptions, type BundleResult } from './bundle/bundle.js'
import { deployWarnings } from './release/deploy-warnings.js'
import { isFile, writeAtomically } from './project/files.js'
import { removeFile } from './project/held-files.js'
import { nothingToRunWarnings } from './analysis/nothing-to-run.js'
import { loadProject, type Project, type ProjectOptions } from './project/project.js'
import { releaseBundles } from './release/release.js'
import { typeCheck } from './type-check/index.js'

export interface BuildOptions extends Pick<BundleOptions, 'production' | 'customEntryPoint'>, ProjectOptions {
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

/** Bundles and type-checks a scene, side by side. The bundle and `main.crdt` are written only if both pass. */
export async function buildScene(dir: string, options: BuildOptions = {}): Promise<BuildResult> {
  const project = loadProject(dir, options)
  const [checked, bundled] = await Promise.allSettled([
    (options.skipTypeCheck && !options.emitDeclaration) || typeCheck(project, options.emitDeclaration),
    options.forPlayers ? playersBundle(project, options) : bundle(project, options)
  ])
  // The bundler's message comes first: a syntax error upsets both, and it shows the line.
  if (bundled.status === 'rejected') throw bundled.reason
  if (checked.status === 'rejected') throw checked.reason

  writeBuild(project, bundled.value)
  return {
    ...bundled.value,
    warnings: [...bundled.value.warnings, ...nothingToRunWarnings(project), ...deployWarnings(project)],
    project
  }
}

/** Writes a bundle, its source map, and the `main.crdt` of the scene's composites. */
export function writeBuild(project: Project, { code, sourceMap }: BundleResult): void {
  const { crdt } = project.composites
  const crdtPath = join(project.dir, 'main.crdt')
  // Writing the same bytes again would wake whatever watches the folder.
  if (crdt && !(isFile(crdtPath) && readFileSync(crdtPath).equals(crdt))) writeAtomically(crdtPath, crdt)
  const main = join(project.dir, project.sceneJson.main)
  // A development bundle has its map inside, and must not be read with that of an earlier build.
  if (sourceMap) writeAtomically(`${main}.map`, sourceMap)
  else removeFile(`${main}.map`)
  writeAtomically(main, code)
}
