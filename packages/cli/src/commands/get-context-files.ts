import { readdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { projectsOf, readSceneJson, writeAtomically } from '@diorama/build'
import { PACKAGE_ROOT } from '../package-root.js'

/** Coding assistants read `dclcontext`, which is never deployed. The official tools' files in it are left alone. */
export const CONTEXT_FOLDER = 'dclcontext/diorama'

/** These pages are about Diorama's own code, and not about writing a scene. */
const NOT_FOR_AUTHORS = ['architecture.md', 'performance.md']

export function getContextFiles({ dir }: { dir: string }): void {
  projectsOf(dir).forEach(readSceneJson)
  const docs = join(PACKAGE_ROOT, 'docs')
  const pages = readdirSync(docs).filter((name) => name.endsWith('.md') && !NOT_FOR_AUTHORS.includes(name))
  rmSync(join(dir, CONTEXT_FOLDER), { recursive: true, force: true })
  for (const name of pages) writeAtomically(join(dir, CONTEXT_FOLDER, name), readFileSync(join(docs, name)))
  console.log("Wrote %d pages of Diorama's manual to %s.", pages.length, CONTEXT_FOLDER)
}
