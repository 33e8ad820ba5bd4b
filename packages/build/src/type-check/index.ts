/**
 * Checks a scene's types, with two compilers.
 *
 * The native TypeScript 7 takes a fraction of a second, and a scene that it accepts has passed. But scenes are written
 * for the official tools' TypeScript 5, which accepts syntax, module layouts and inferences that 7 does not. So when 7
 * complains, 5 checks the scene again, and only its errors count. If it finds any, it tries the official typings in
 * place of ours, so that no small difference between the two can fail a scene.
 */
import { cpSync } from 'node:fs'
import { dirname, join, parse, relative } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { ProjectError } from '../project/project-error.js'
import type { Project } from '../project/project.js'
import { declarationsDir, type TestCheck } from './config.js'
import { checkNatively } from './native-compiler.js'
import { type Session, watchersThread, withSession } from './session.js'

export interface TypeCheckOptions {
  /** Ends the check, which then rejects with the signal's reason. */
  signal?: AbortSignal
  /** Says that more builds will follow, so that TypeScript 5 stays loaded for them. */
  isWatching?: boolean
}

/** A watcher's start, and the first load of its scene, have the machine for this long. */
const WARM_UP_DELAY_MS = 2000

const ignoreFailure = (): void => {}

async function warmUpSoon(project: Project, signal?: AbortSignal): Promise<void> {
  await setTimeout(WARM_UP_DELAY_MS, undefined, { ref: false })
  if (watchersThread.hasStarted || signal?.aborted) return
  await withSession(project, { emitsDeclarations: false, isWatching: true }, ({ thread, subject }) =>
    thread.run('warmUp', subject, [project.entry], signal)
  )
}

async function errorsOf({ subject, thread, noteInputs }: Session, signal?: AbortSignal): Promise<string[]> {
  const checking = checkNatively(subject.dir, subject.configs.own, signal)
  // A thread that is loaded works beside the native compiler, in case its word is needed.
  const unneeded = new AbortController()
  if (thread.hasStarted) thread.run('prepare', subject, [], unneeded.signal).catch(ignoreFailure)
  try {
    const native = await checking
    signal?.throwIfAborted()
    noteInputs(native)
    if (native.passes) return []
    const findings = await thread.run('check', subject, native.suspects, signal)
    noteInputs(findings)
    return findings.errors
  } finally {
    unneeded.abort()
  }
}

/** Rejects with the compiler's messages if the scene has type errors. Declarations go beside the bundle. */
export function typeCheck(
  project: Project,
  emitsDeclarations = false,
  tests?: TestCheck,
  { signal, isWatching }: TypeCheckOptions = {}
): Promise<void> {
  const { dir, entry, sceneJson } = project
  // A fault that stops the warming up is reported by the check that meets it.
  if (isWatching) warmUpSoon(project, signal).catch(ignoreFailure)
  return withSession(project, { emitsDeclarations, tests, isWatching }, async (session) => {
    const errors = await errorsOf(session, signal)
    if (errors.length > 0)
      throw new ProjectError(
        `${errors.join('\n')}\n\nFix these type errors, or ${tests ? 'test without --type-check' : 'build with --skip-type-check'}.`
      )
    if (!emitsDeclarations) return
    const declarations = join(declarationsDir(session.scratch), relative(parse(dir).root, dirname(entry)))
    cpSync(declarations, dirname(join(dir, sceneJson.main)), { recursive: true })
  })
}
