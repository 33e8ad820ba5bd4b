import { join, resolve } from 'node:path'
import { isFile, ProjectError, readJson, writeAtomically } from '@diorama/build'
import { zipSync } from 'fflate'
import { type BuildFlags, prepareDeployment, sizeOf } from '../deploy/deployment.js'
import { formatLimit } from '../deploy/terminal.js'
import { forEachScene } from '../each-scene.js'

const ARCHIVE = 'smart-wearable.zip'
/** The official command warns from this size on. */
const MAX_BYTES = 2 * 1024 * 1024
/** With a fixed date, the same files give the same archive. */
const DATE = new Date(2000, 0, 1)

/** The Builder refuses a wearable whose models are not in the archive. */
function checkModels(dir: string, paths: string[]): void {
  const { value, refuse } = readJson(join(dir, 'wearable.json'), 'wearable.json')
  const { representations } = Object(value.data)
  for (const [i, representation] of (Array.isArray(representations) ? representations : []).entries()) {
    const { mainFile = [], contents = [] } = Object(representation)
    const missing = [mainFile, contents].flat().find((path) => !paths.includes(path))
    if (missing !== undefined)
      refuse(
        ['data', 'representations', i],
        `"${missing}" is not among the scene's public files. Correct the name, or add the file.`
      )
  }
}

async function packOne(dir: string, flags: BuildFlags): Promise<void> {
  if (!isFile(join(dir, 'wearable.json')))
    throw new ProjectError(
      `There is no wearable.json in ${resolve(dir)}. A smart wearable needs one beside its scene.json.`
    )
  const { files, warnings } = await prepareDeployment(dir, flags)
  const paths = files.map(({ path }) => path)
  if (!paths.includes('wearable.json')) throw new ProjectError('.dclignore leaves out wearable.json. Remove that line.')
  checkModels(dir, paths)
  for (const warning of warnings) console.error('%s', warning.trimEnd())
  if (sizeOf(files) > MAX_BYTES)
    console.error(
      `warning: the files take ${formatLimit(sizeOf(files))}, and a smart wearable may have ${formatLimit(MAX_BYTES)}. List those that it does not need in .dclignore.`
    )
  writeAtomically(
    join(dir, ARCHIVE),
    zipSync(Object.fromEntries(files.map(({ path, bytes }) => [path, bytes])), { mtime: DATE })
  )
  console.log('Packed %d files into %s.', files.length, join(dir, ARCHIVE))
}

export const packSmartWearable = (options: BuildFlags & { dir: string }): Promise<void> =>
  forEachScene(options.dir, console.log, (dir) => packOne(dir, options))
