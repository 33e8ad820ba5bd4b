import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { ProjectError } from '@diorama/build'

/** Runs npm in a folder. The arguments are Diorama's own words and never a user's, since Windows needs a shell for npm. */
export async function npm(dir: string, command: string): Promise<void> {
  // Under `npx` or `npm run`, these would point npm at the folder that it was started in.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^npm_(config_local_prefix|package_|lifecycle_|command)/i.test(name)
    )
  )
  const child = spawn(`npm ${command} --no-audit --no-fund --loglevel=error`, {
    cwd: dir,
    env,
    shell: true,
    stdio: ['ignore', 'ignore', 'inherit']
  })
  const [code] = await once(child, 'close')
  if (code !== 0) throw new ProjectError(`"npm ${command}" failed in ${dir}.`)
}
