import { join } from 'node:path'
import { bundle, type BundleOptions, type BundleResult } from './bundle.js'
import { writeAtomically } from './files.js'
import { loadProject, type Project } from './project.js'
import { typeCheck } from './type-check.js'

export interface BuildOptions extends BundleOptions {
  skipTypeCheck?: boolean
}

export interface BuildResult extends BundleResult {
  project: Project
}

/** Bundles and type-checks a scene, side by side. The bundle is written only if both pass. */
export async function buildScene(dir: string, options: BuildOptions = {}): Promise<BuildResult> {
  const project = loadProject(dir)
  const [checked, bundled] = await Promise.allSettled([
    options.skipTypeCheck || typeCheck(project),
    bundle(project, options)
  ])
  // The bundler's message comes first: a syntax error upsets both, and it shows the line.
  if (bundled.status === 'rejected') throw bundled.reason
  if (checked.status === 'rejected') throw checked.reason
  writeAtomically(join(project.dir, project.sceneJson.main), bundled.value.code)
  return { ...bundled.value, project }
}
