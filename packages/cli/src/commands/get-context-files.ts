import { readdirSync, readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { projectsOf, readSceneJson, writeAtomically } from '@diorama/build'
import { PACKAGE_ROOT } from '../package-root.js'

/** Coding assistants read `dclcontext`, which is never deployed. The official tools' files in it are left alone. */
export const CONTEXT_FOLDER = 'dclcontext/diorama'

const DOCS = join(PACKAGE_ROOT, 'docs')

/** The files that the command writes, from the project's folder. Any other file there is the author's. */
export const contextFiles = (): string[] => readdirSync(DOCS).map((name) => `${CONTEXT_FOLDER}/${name}`)

export function getContextFiles({ dir }: { dir: string }): void {
  projectsOf(dir).forEach(readSceneJson)
  for (const path of contextFiles()) writeAtomically(join(dir, path), readFileSync(join(DOCS, basename(path))))
  console.log("Wrote Diorama's manual to %s.", CONTEXT_FOLDER)
}
