export interface Limits {
  /** The scene's heap. QuickJS itself takes about 6 MB more, and a limit below 11 MB counts as 11. */
  memoryBytes: number
  /** The room for nested calls, which bounds recursion. It is 256 KB by default. */
  stackBytes: number
  /** The time that guest code may run during one call, with all the promise jobs that follow from it. */
  runMs: number
  /** How long one call may wait for the host's answers. */
  waitMs: number
}

export const MEGABYTE = 1024 * 1024

export const DEFAULT_LIMITS: Readonly<Limits> = {
  memoryBytes: 256 * MEGABYTE,
  stackBytes: 256 * 1024,
  runMs: 5000,
  waitMs: 30_000
}

/** What guest code threw. Its `stack` holds the guest's frames alone. */
export class GuestError extends Error {
  constructor(name: string, message: string, frames = '') {
    super(message)
    this.name = name
    this.stack = `${name}: ${message}\n${frames}`.trimEnd()
  }
}

export type LimitName = 'memory' | 'stack' | 'time' | 'wait'

/** Guest code broke a limit, and its sandbox has ended. */
export class LimitError extends GuestError {
  constructor(
    readonly limit: LimitName,
    limits: Limits,
    frames?: string,
    explanation?: string
  ) {
    const explanations: Record<LimitName, string> = {
      memory: `the memory limit of ${limits.memoryBytes / MEGABYTE} MB was exceeded. Look for data that only ever grows.`,
      stack: `the stack limit of ${limits.stackBytes / 1024} KB was exceeded. Look for recursion that never ends.`,
      time: `the time limit of ${limits.runMs} ms per tick was exceeded. Look for an endless loop, or spread the work over several ticks.`,
      wait: `the tick waits for an answer that cannot come, or for longer than the time limit of ${limits.waitMs} ms for waiting. Look for a promise that never settles.`
    }
    super('LimitError', explanation ?? explanations[limit], frames)
  }
}

/** A host function throws this if the guest has made the host hold too much. It ends the sandbox, as the memory limit does. */
export class HostLimitError extends Error {}

/** Engines report these limits as ordinary errors, which guest code could catch and carry on from. */
export function limitBehind({ name, message }: Error): LimitName | undefined {
  if (name === 'RangeError' && message === 'Maximum call stack size exceeded') return 'stack'
  if (name !== 'InternalError' && name !== 'SyntaxError') return
  if (message === 'stack overflow') return 'stack'
  if (message === 'out of memory' || message === 'string too long') return 'memory'
}
