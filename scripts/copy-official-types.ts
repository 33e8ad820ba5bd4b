/**
 * Copies the typings of the official packages beside the compiled type check, which gives them the last word. They are
 * copied and not depended on, since those packages bring hundreds of megabytes of tools with them.
 */
import { cpSync, rmSync, statSync } from 'node:fs'
import { basename, join } from 'node:path'
import { OFFICIAL_TYPINGS } from './packing/libraries.js'

const TARGET = 'packages/build/dist/official-types'

const UNNEEDED = /^(node_modules|dist-cjs|src|(index-)?(beta|full)\.d\.ts)$/

const isWanted = (path: string): boolean =>
  !UNNEEDED.test(basename(path)) && (statSync(path).isDirectory() || /(\.d\.ts|LICENSE)$/.test(path))

rmSync(TARGET, { recursive: true, force: true })
for (const [name, folder] of Object.entries(OFFICIAL_TYPINGS))
  cpSync(join('node_modules', folder), join(TARGET, name), { recursive: true, filter: isWanted })
