/**
 * Runs TypeScript 7. Diorama depends on its binaries alone: the package named `typescript` is version 5, since a project
 * with no compiler of its own gets that one, and editors and linters need its server and its API.
 */
import { execFile } from 'node:child_process'
import { join } from 'node:path'
import { installedDir } from '../bundle/implicit-packages.js'

/** False too where the native compiler cannot run, as on a platform that it has no binary for. */
export async function passesNativeCheck(configPath: string): Promise<boolean> {
  const folder = installedDir(`@typescript/typescript-${process.platform}-${process.arch}`)
  if (!folder) return false
  const program = join(folder, 'lib', process.platform === 'win32' ? 'tsc.exe' : 'tsc')
  return new Promise<boolean>((resolve) =>
    execFile(program, ['--project', configPath], { windowsHide: true }, (error) => resolve(!error))
  ).catch(() => false)
}
