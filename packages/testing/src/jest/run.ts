import { spawn } from 'node:child_process'
import { existsSync, readdirSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import {
  displayPath,
  readSceneJson,
  readText,
  shareWarningsWithChildren,
  loadProject,
  nodeEnvironment,
  realPath,
  typeCheck
} from '@diorama/build'
import type { BuildChoice } from '../bundle-cache.js'
import { TRACE_FOLDER } from './failure-traces.js'
import preset from './preset.js'

const JEST = join(dirname(createRequire(import.meta.url).resolve('jest/package.json')), 'bin/jest.js')

/** Files that are named as jest's are, but are written for `@dcl/sdk/testing`. */
function testsInsideScene(dir: string): string[] {
  const source = join(dir, 'src')
  return (existsSync(source) ? readdirSync(source, { recursive: true, encoding: 'utf8' }) : [])
    .map((path) => displayPath(dir, join(source, path)))
    .filter((path) => /\.(test|spec)\.[jt]sx?$/.test(path) && /sdk\/testing['"]/.test(readText(join(dir, path), path)))
}

interface JestOptions {
  /** The default of every test. */
  build: BuildChoice
  /** Where failed tests save their traces. */
  traceFolder?: string
}

/** Runs a scene's tests in its folder, and resolves to whether they passed. */
export function runJest(dir: string, jestArguments: string[], { build, traceFolder }: JestOptions): Promise<boolean> {
  // Only what a pattern gives meaning to is escaped. On Windows, jest takes any other backslash for a separator.
  const notForJest = [readSceneJson(dir).main, ...testsInsideScene(dir)].map(
    (path) => `/${path.replace(/[$()*+.?[\]^{|}]/g, '\\$&')}$`
  )
  const config = {
    ...preset,
    rootDir: '.',
    modulePathIgnorePatterns: notForJest,
    globals: { DEBUG: !build.release },
    testEnvironmentOptions: { diorama: build }
  }
  shareWarningsWithChildren()
  return new Promise((resolve, reject) => {
    spawn(process.execPath, [JEST, '--config', JSON.stringify(config), ...jestArguments], {
      cwd: realPath(dir),
      env: { ...nodeEnvironment(), ...(traceFolder && { [TRACE_FOLDER]: traceFolder }) },
      stdio: 'inherit'
    })
      .on('error', reject)
      .on('exit', (code) => resolve(code === 0))
  })
}

/** Rejects with the compiler's messages if the scene or its tests have type errors. */
export function typeCheckTests(dir: string): Promise<void> {
  return typeCheck(loadProject(dir), false, {
    kitTypes: fileURLToPath(new URL('../../dist/index.d.ts', import.meta.url))
  })
}
