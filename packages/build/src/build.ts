import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { bundle, type BundleOptions, type BundleResult } from './bundle/bundle.js'
import { deployWarnings } from './release/deploy-warnings.js'
import { isFile, writeAtomically } from './project/files.js'
import { nothingToRunWarnings } from './analysis/nothing-to-run.js'
import { loadProject, type Project, type ProjectOptions } from './project/project.js'
import { typeCheck } from './type-check/index.js'

export interface BuildOptions extends BundleOptions, ProjectOptions {
  skipTypeCheck?: boolean
  /** Writes `.d.ts` files beside the bundle. */
  emitDeclaration?: boolean
}

export interface BuildResult extends BundleResult {
  project: Project
}

/** Bundles and type-checks a scene, side by side. The bundle and `main.crdt` are written only if both pass. */
export async function buildScene(dir: string, options: BuildOptions = {}): Promise<BuildResult> {
  const project = loadProject(dir, options)
  const [checked, bundled] = await Promise.allSettled([
    (options.skipTypeCheck && !options.emitDeclaration) || typeCheck(project, options.emitDeclaration),
    bundle(project, options)
  ])
  // The bundler's message comes first: a syntax error upsets both, and it shows the line.
  if (bundled.status === 'rejected') throw bundled.reason
  if (checked.status === 'rejected') throw checked.reason

  writeBuild(project, bundled.value.code)
  return {
    ...bundled.value,
    warnings: [...bundled.value.warnings, ...nothingToRunWarnings(project), ...deployWarnings(project)],
    project
  }
}

/** Writes a bundle, and the `main.crdt` of the scene's composites. */
export function writeBuild(project: Project, code: string): void {
  const { crdt } = project.composites
  const crdtPath = join(project.dir, 'main.crdt')
  // Writing the same bytes again would wake whatever watches the folder.
  if (crdt && !(isFile(crdtPath) && readFileSync(crdtPath).equals(crdt))) writeAtomically(crdtPath, crdt)
  writeAtomically(join(project.dir, project.sceneJson.main), code)
}
