/**
 * Checks a scene's types, with two compilers.
 *
 * The native TypeScript 7 takes a fraction of a second, and a scene that it accepts has passed. But scenes are written
 * for the official tools' TypeScript 5, which accepts syntax, module layouts and inferences that 7 does not. So when 7
 * complains, 5 checks the scene again, and only its errors count. If it finds any, it tries the official typings in
 * place of ours, so that no small difference between the two can fail a scene.
 */
import { once } from 'node:events'
import { cpSync, mkdtempSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { dirname, join, parse, relative } from 'node:path'
import { Worker } from 'node:worker_threads'
import { discard } from '../project/held-files.js'
import { ProjectError } from '../project/project-error.js'
import type { Project } from '../project/project.js'
import { declarationsDir, type TestCheck, writeConfigs } from './config.js'
import { passesNativeCheck } from './native-compiler.js'
import type { CheckRequest } from './typescript5-worker.js'

const require = createRequire(import.meta.url)

/** By the package's name, because a worker runs compiled code even when this file is loaded from source. */
const WORKER = join(dirname(require.resolve('@diorama/build')), '../dist/type-check/typescript5-worker.js')

/** In a thread, since it takes seconds, during which a preview must go on serving. */
async function errorsOfTypeScript5(request: CheckRequest): Promise<string[]> {
  // The compiler recurses over expressions and types, and a worker's default stack is small.
  const worker = new Worker(WORKER, { workerData: request, resourceLimits: { stackSizeMb: 16 } })
  const [errors] = (await once(worker, 'message')) as [string[]]
  return errors
}

/** Rejects with the compiler's messages if the scene has type errors. Declarations go beside the bundle. */
export async function typeCheck(project: Project, emitsDeclarations = false, tests?: TestCheck): Promise<void> {
  const { dir, entry, sceneJson, tsconfig } = project
  const scratch = mkdtempSync(join(tmpdir(), 'diorama-'))
  try {
    const configs = writeConfigs(project, scratch, { emitsDeclarations, tests })
    const errors = (await passesNativeCheck(configs.own))
      ? []
      : await errorsOfTypeScript5({ dir, configs, api: project.api, sceneOptions: tsconfig.compilerOptions })
    if (errors.length > 0)
      throw new ProjectError(
        `${errors.join('\n')}\n\nFix these type errors, or ${tests ? 'test without --type-check' : 'build with --skip-type-check'}.`
      )
    if (!emitsDeclarations) return
    const declarations = join(declarationsDir(scratch), relative(parse(dir).root, dirname(entry)))
    cpSync(declarations, dirname(join(dir, sceneJson.main)), { recursive: true })
  } finally {
    discard(scratch)
  }
}
