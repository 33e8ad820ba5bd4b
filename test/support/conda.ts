import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { execute, ROOT } from './scenes.js'

/** Installs a package of conda-forge into `.cache`, once, and resolves to its folder. `program` is a path in that. */
export async function fromCondaForge(spec: string, program: string, platform?: string): Promise<string> {
  const folder = join(ROOT, '.cache/conda', [spec.replace('=', '-'), platform ?? 'native'].join('-'))
  if (existsSync(join(folder, program))) return folder
  const args = ['create', '-y', '-q', '-p', folder, '--override-channels', '-c', 'conda-forge', spec]
  const { code, stderr } = await execute('micromamba', platform ? [...args, '--platform', platform] : args)
  if (code === 'ENOENT')
    throw new Error(`This test takes ${spec} from conda-forge, and micromamba is missing. Install it on the PATH.`)
  if (code !== 0) throw new Error(`micromamba could not install ${spec}:\n${stderr}`)
  return folder
}
