/**
 * Copies the typings of the official packages beside the compiled type check, which gives them the last word. They are
 * copied and not depended on, since those packages bring hundreds of megabytes of tools with them.
 */
import { cpSync, rmSync, statSync } from 'node:fs'
import { basename, join } from 'node:path'

const TARGET = 'packages/build/dist/official-types'

/** From each package's own name to the folder that it is installed in here. */
const PACKAGES = {
  '@dcl/sdk': 'official-sdk',
  '@dcl/ecs': 'official-ecs',
  '@dcl/react-ecs': '@dcl/react-ecs',
  'decentraland-ecs': 'decentraland-ecs',
  '@dcl/posix': '@dcl/posix'
}
const UNNEEDED = /^(node_modules|dist-cjs|src|(index-)?(beta|full)\.d\.ts)$/

const isWanted = (path: string): boolean =>
  !UNNEEDED.test(basename(path)) && (statSync(path).isDirectory() || /(\.d\.ts|LICENSE)$/.test(path))

rmSync(TARGET, { recursive: true, force: true })
for (const [name, folder] of Object.entries(PACKAGES))
  cpSync(join('node_modules', folder), join(TARGET, name), { recursive: true, filter: isWanted })
