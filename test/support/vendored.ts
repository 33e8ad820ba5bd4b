/** Projects that keep the packed package in `vendor`, as docs/installing.md says. */
import { cpSync, readdirSync } from 'node:fs'
import { basename, join } from 'node:path'
import { createFolder, execute, ROOT } from './scenes.js'

export const MINUTES = 60_000

/** Without what `npm test` itself has set, which would make a nested npm act on the checkout. */
export const USER_ENV = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(config_local_prefix|config_ignore_scripts|package|lifecycle)/.test(name)
  )
)

/** Resolves to all that the program printed, and rejects with that if it fails. */
export async function outputOf(cwd: string, command: string, args: string[], env = USER_ENV): Promise<string> {
  const { code, stdout, stderr } = await execute(command, args, { cwd, env })
  if (code !== 0) throw new Error(`${command} ${args.join(' ')} ended with ${code}:\n${stdout}${stderr}`)
  return stdout + stderr
}

/** Resolves to the path of the tarball. */
export async function pack(): Promise<string> {
  // npm builds while it packs, which must not touch the files that other tests are running.
  const out = createFolder()
  await outputOf(ROOT, process.execPath, ['--import', 'tsx', 'scripts/stage.ts'])
  await outputOf(ROOT, 'npm', ['pack', '--ignore-scripts', '--pack-destination', out])
  return join(out, readdirSync(out)[0])
}

/** Copies the tarball into a project, and returns what package.json calls it. */
export function vendor(tarball: string, dir: string): string {
  cpSync(tarball, join(dir, 'vendor', basename(tarball)))
  return `file:vendor/${basename(tarball)}`
}
