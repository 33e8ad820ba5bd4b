/** The official editor, from npm, installed with the packages that Diorama tells authors to install. */
import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { DATA_LAYER_PACKAGES } from '../../packages/preview/src/node/editor/inspector-install.js'
import { createScene, execute, ROOT } from './scenes.js'

/** It takes 170 MB and may not be shipped, so it is no dependency of the project's. */
const CACHE = join(ROOT, '.cache/inspector')
const STAMP = join(CACHE, 'installed.txt')

export const INSTALL_MS = 300_000

export async function installInspector() {
  if (existsSync(STAMP) && readFileSync(STAMP, 'utf8') === DATA_LAYER_PACKAGES.join()) return
  mkdirSync(CACHE, { recursive: true })
  writeFileSync(join(CACHE, 'package.json'), '{}')
  const flags = ['--save-dev', '--ignore-scripts', '--no-audit', '--prefix', CACHE]
  const { code, stderr } = await execute('npm', ['install', ...flags, ...DATA_LAYER_PACKAGES], { cwd: CACHE })
  if (code !== 0) throw new Error(stderr)
  writeFileSync(STAMP, DATA_LAYER_PACKAGES.join())
}

export const requireInstalled = (name) => createRequire(join(CACHE, 'package.json'))(name)

export function sceneWithInspector(files = {}) {
  const dir = createScene('export function main() {}', files)
  symlinkSync(join(CACHE, 'node_modules'), join(dir, 'node_modules'), 'junction')
  return dir
}
