import { readdirSync } from 'node:fs'
import { join, posix } from 'node:path'
import { type BuildOptions, writeIfChanged } from '../build.js'
import { isFile, readJson } from '../project/files.js'
import { removeFile } from '../project/held-files.js'
import { ProjectError } from '../project/project-error.js'
import type { Project } from '../project/project.js'
import { withSession } from '../type-check/session.js'
import type { BuiltLibrary } from './emit.js'
import { LIBRARY_OUTPUT, loadLibrary } from './project.js'

function checkMain({ dir, sceneJson }: Project): void {
  const { value, refuse } = readJson(join(dir, 'package.json'), 'package.json')
  if (typeof value.main !== 'string' || posix.normalize(value.main) !== sceneJson.main)
    refuse(['main'], `"main" must name the file that a library is built to. Set it to "${sceneJson.main}".`)
}

/** What was built of a source that has since gone must not be published. */
function removeStale(folder: string, outputs: Map<string, string>): void {
  for (const name of readdirSync(folder, { recursive: true, encoding: 'utf8' })) {
    const path = join(folder, name)
    if (/\.(js|d\.ts)$/.test(name) && isFile(path) && !outputs.has(path)) removeFile(path)
  }
}

/** Compiles a library's entry, and the files that it imports, to modules and typings. After an error nothing is written. */
export async function buildLibrary(
  dir: string,
  { inputs, signal, isWatching }: Pick<BuildOptions, 'inputs' | 'signal' | 'isWatching'> = {}
): Promise<BuiltLibrary> {
  const project = loadLibrary(dir, { inputs })
  checkMain(project)
  const { errors, outputs, warnings } = await withSession(
    project,
    { emitsDeclarations: false, isWatching },
    async ({ thread, subject, noteInputs }) => {
      const emitted = await thread.run('emitLibrary', subject, [project.entry], signal)
      noteInputs(emitted)
      return emitted
    }
  )
  if (errors.length > 0) throw new ProjectError(`${errors.join('\n')}\n\nFix these errors, and build again.`)
  for (const [path, text] of outputs) writeIfChanged(path, text)
  removeStale(join(project.dir, LIBRARY_OUTPUT), outputs)
  return { outputs, warnings }
}
