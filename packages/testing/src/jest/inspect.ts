/** What differs in jest under a debugger. */
import { currentInspection, NO_TIME_LIMIT_MS } from '@diorama/sandbox/node'

/** Runs jest in this process, which is the one that the debugger is attached to. Resolves to whether the tests passed. */
export async function runJestHere(jestArguments: string[], cwd: string, env: NodeJS.ProcessEnv): Promise<boolean> {
  const { buildArgv, runCLI } = await import('jest')
  const before = process.cwd()
  Object.assign(process.env, { NODE_ENV: 'test', ...env })
  process.chdir(cwd)
  try {
    const { results } = await runCLI({ ...(await buildArgv(jestArguments)), runInBand: true }, [cwd])
    return results.success
  } finally {
    process.chdir(before)
  }
}

/** Takes each of jest's events. A test or a hook may have a timeout of its own, so no setting could lift them all. */
export function liftTimeouts({ test, hook }: { test?: object; hook?: object }): void {
  if (currentInspection()) for (const timed of [test, hook]) Object.assign(timed ?? {}, { timeout: NO_TIME_LIMIT_MS })
}
