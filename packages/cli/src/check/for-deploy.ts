/** Prints the summary of `diorama check` before a deployment. */
import { execFile } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { loadProject, nodeEnvironment } from '@diorama/build'
import type { Report } from './report.js'
import { summaryOf } from './summary.js'

interface Flags {
  optimise?: boolean
  skipBuild?: boolean
  skipValidations?: boolean
  linker?: boolean
}

const COMMAND = fileURLToPath(new URL('../index.js', import.meta.url))
const PATIENCE_MS = 30_000
const MAX_REPORT_BYTES = 64 * 1024 * 1024

function reportFrom(dir: string, optimise: boolean): Promise<string> {
  // A process of its own can be ended wherever it is stuck, and takes nothing with it if it runs out of memory.
  const args = [COMMAND, 'check', '--json', `--dir=${dir}`, ...(optimise ? [] : ['--no-optimise'])]
  const env = { ...nodeEnvironment(), DCL_PRIVATE_KEY: undefined }
  const options = { env, timeout: PATIENCE_MS, killSignal: 'SIGKILL', maxBuffer: MAX_REPORT_BYTES } as const
  return new Promise((resolve) => execFile(process.execPath, args, options, (_, stdout) => resolve(stdout)))
}

/** It never rejects, sets no exit code, and gives up after 30 seconds. `dir` holds one scene. */
export async function printCheckSummary(
  dir: string,
  { optimise = true, skipBuild, skipValidations, linker }: Flags
): Promise<void> {
  // The Creator Hub looks for words such as "error" in what a deployment prints.
  if (skipValidations || linker) return
  try {
    // A folder that holds only a bundle cannot be checked, and this finds that out without a second process.
    if (skipBuild) loadProject(dir)
    const report: Report = JSON.parse(await reportFrom(dir, optimise))
    if (report.budgets.length === 0) throw new Error('The scene does not build.')
    console.log('%s', summaryOf(report))
    if (skipBuild) console.log('That check built the sources anew. The bundle that is sent is the one in the folder.')
  } catch {
    console.log('The scene was not checked, which does not stop the deployment. "diorama check" says why.')
  }
}
