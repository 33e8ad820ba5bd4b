/** The thread in which TypeScript 5 runs. It answers one job at a time. */
import { Session } from 'node:inspector'
import { parentPort } from 'node:worker_threads'
import ts from 'typescript'
import { emitLibrary, type EmittedLibrary } from '../library/emit.js'
import { errorsOf, type Findings, findingsOf } from './typescript5-errors.js'
import { type LoadedProgram, loadProgram, type Subject } from './typescript5-program.js'

/** The programs of the latest check. Each remembers the files that it has checked. */
let programs = new Map<string, LoadedProgram>()

function programOf(subject: Subject, configPath: string): LoadedProgram {
  if (!programs.has(subject.configs.own)) programs = new Map()
  if (!programs.has(configPath)) programs.set(configPath, loadProgram(subject, configPath))
  return programs.get(configPath)!
}

/** Checks some files or all, with Diorama's typings, and with the official ones if that finds errors. */
function checkFiles(subject: Subject, paths: string[] | undefined, token: ts.CancellationToken) {
  const checkWith = (configPath: string) => {
    token.throwIfCancellationRequested()
    const { program } = programOf(subject, configPath)
    return { program, errors: errorsOf(subject, program, paths, token) }
  }
  const own = checkWith(subject.configs.own)
  const official = own.errors.length > 0 && subject.configs.official ? checkWith(subject.configs.official) : own
  // A real mistake shows with both, so the shorter list has less besides it.
  return official.errors.length < own.errors.length ? official : own
}

const jobs = {
  /** Parses both sets of typings and runs the checker's code once, so that the first error need not wait for that. */
  warmUp(subject: Subject, paths: string[], token: ts.CancellationToken): void {
    for (const configPath of [subject.configs.own, subject.configs.official])
      if (configPath) errorsOf(subject, programOf(subject, configPath).program, paths, token)
  },

  /** Checks the files that have changed, where a new error is likeliest, so that `check` finds the work done. */
  prepare(subject: Subject, _: string[], token: ts.CancellationToken): void {
    checkFiles(subject, programOf(subject, subject.configs.own).changed, token)
  },

  /** An error in the suspect files settles the matter. Only a check of all files can pass. */
  check(subject: Subject, suspects: string[], token: ts.CancellationToken): Findings {
    const quick = suspects.length > 0 ? checkFiles(subject, suspects, token) : undefined
    const { program, errors } = quick?.errors.length ? quick : checkFiles(subject, undefined, token)
    if (errors.length === 0 && program.getCompilerOptions().declaration) program.emit()
    return findingsOf(subject, program, errors)
  },

  emitLibrary: (subject: Subject, [entry]: string[]): EmittedLibrary => emitLibrary(subject, entry)
}

export type Jobs = typeof jobs

export interface JobRequest {
  id: number
  job: keyof Jobs
  subject: Subject
  paths: string[]
  /** Shared memory, whose one number stops being 0 when the answer is no longer wanted. */
  cancelled: Int32Array
}

export type JobAnswer = { id: number; value?: unknown; error?: unknown }

const IDLE_MS = 500

/** V8 lets the programs of dozens of saves pile up before it collects them, so the thread does that while it is idle. */
const idleTimer = setTimeout(() => {
  const session = new Session()
  session.connect()
  session.post('HeapProfiler.collectGarbage', () => setImmediate(() => session.disconnect()))
}, IDLE_MS)

parentPort!.on('message', ({ id, job, subject, paths, cancelled }: JobRequest) => {
  const token: ts.CancellationToken = {
    isCancellationRequested: () => Atomics.load(cancelled, 0) !== 0,
    throwIfCancellationRequested() {
      if (this.isCancellationRequested()) throw new ts.OperationCanceledException()
    }
  }
  try {
    token.throwIfCancellationRequested()
    parentPort!.postMessage({ id, value: jobs[job](subject, paths, token) } satisfies JobAnswer)
  } catch (error) {
    programs = new Map()
    parentPort!.postMessage({ id, error } satisfies JobAnswer)
  }
  idleTimer.refresh()
})
