import { spawn } from 'node:child_process'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { readSceneJson } from '@diorama/build'
import preset from './preset.js'

const JEST = join(dirname(createRequire(import.meta.url).resolve('jest/package.json')), 'bin/jest.js')

/** Runs a scene's tests in its folder, and resolves to whether they passed. */
export function runJest(dir: string, jestArguments: string[]): Promise<boolean> {
  const bundle = readSceneJson(dir).main.replace(/[^\w/]/g, '\\$&')
  const config = { ...preset, rootDir: '.', modulePathIgnorePatterns: [`/${bundle}$`] }
  return new Promise((resolve, reject) => {
    spawn(process.execPath, [JEST, '--config', JSON.stringify(config), ...jestArguments], {
      cwd: dir,
      stdio: 'inherit'
    })
      .on('error', reject)
      .on('exit', (code) => resolve(code === 0))
  })
}
