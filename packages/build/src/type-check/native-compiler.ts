/**
 * Runs TypeScript 7. Diorama depends on its binaries alone: the package named `typescript` is version 5, since a project
 * with no compiler of its own gets that one, and editors and linters need its server and its API.
 */
import { execFile } from 'node:child_process'
import { isAbsolute, join, resolve } from 'node:path'
import { installedDir } from '../bundle/implicit-packages.js'
import { isWithin, realPath } from '../project/paths.js'

export interface NativeResult {
  /** False too where the native compiler cannot run, as on a platform that it has no binary for. */
  passes: boolean
  /** The files in which it found errors. */
  suspects: string[]
  /** The files that it read, but for its own standard library. */
  files: string[]
}

const NO_RESULT: NativeResult = { passes: false, suspects: [], files: [] }
const ERROR_LINE = /^(\S.*?)\(\d+,\d+\): error TS/
const MAX_OUTPUT_BYTES = 64 * 1024 * 1024

export async function checkNatively(dir: string, configPath: string, signal?: AbortSignal): Promise<NativeResult> {
  const installed = installedDir(`@typescript/typescript-${process.platform}-${process.arch}`)
  if (!installed) return NO_RESULT
  const folder = realPath(installed)
  const program = join(folder, 'lib', process.platform === 'win32' ? 'tsc.exe' : 'tsc')
  const flags = ['--project', configPath, '--listFiles', '--pretty', 'false']
  const options = { cwd: dir, windowsHide: true, maxBuffer: MAX_OUTPUT_BYTES, signal, killSignal: 'SIGKILL' as const }
  return new Promise<NativeResult>((done) =>
    execFile(program, flags, options, (error, output) => {
      const lines = output.split(/\r?\n/)
      const suspects = new Set(lines.flatMap((line) => ERROR_LINE.exec(line)?.[1] ?? []))
      const files = lines.filter((line) => isAbsolute(line) && !ERROR_LINE.test(line)).map((line) => resolve(line))
      done({
        passes: !error,
        suspects: Array.from(suspects, (path) => resolve(dir, path)),
        files: files.filter((path) => !isWithin(folder, path))
      })
    })
  ).catch(() => NO_RESULT)
}
