import { spawn } from 'node:child_process'
import { existsSync, readdirSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import {
  bundle,
  displayPath,
  isFile,
  isWithin,
  SDK_DIR,
  readSceneJson,
  readText,
  shareWarningsWithChildren,
  LIBRARY_OUTPUT,
  loadLibrary,
  loadProject,
  nodeEnvironment,
  realPath,
  typeCheck
} from '@diorama/build'
import { currentInspection } from '@diorama/sandbox/node'
import type { BuildChoice } from '../bundle-cache.js'
import { deletedFile } from './deleted-files.js'
import { TRACE_FOLDER } from './failure-traces.js'
import { runJestHere } from './inspect.js'
import preset from './preset.js'
import { jestConfigOf } from './project-config.js'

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

/** Only what a pattern gives meaning to is escaped. On Windows, jest takes any other backslash for a separator. */
const escaped = (path: string): string => path.replaceAll(sep, '/').replace(/[$()*+.?[\]^{|}]/g, '\\$&')

const FOLLOWS_CHANGES =
  /^(-o|--(watch(-?all)?|only-?changed|find-?related-?tests|changed-?(since|files-?with-?ancestor)|last-?commit))(=|$)/i

/**
 * The folders outside a scene's that its build reads from. Jest knows only of files under its roots. They are unknown if
 * the scene does not build.
 */
async function foldersOutside(dir: string): Promise<string[] | undefined> {
  try {
    const { inputs } = await bundle(loadProject(dir), {})
    const isForeign = (path: string): boolean => path.includes('node_modules') || isWithin(dirname(SDK_DIR), path)
    return [...new Set(inputs.filter((path) => isFile(path) && !isWithin(dir, path) && !isForeign(path)).map(dirname))]
  } catch {
    // The tests will report why the scene does not build.
    return undefined
  }
}

/** Takes `--config FILE` out of jest's arguments, since jest is given the merged configuration in its place. */
function withoutConfig(jestArguments: string[]): { chosen?: string; rest: string[] } {
  const index = jestArguments.findIndex((each) => /^(-c|--config)(=|$)/.test(each))
  if (index < 0) return { rest: jestArguments }
  const [, inline] = jestArguments[index].split(/=(.*)/)
  return {
    chosen: inline ?? jestArguments[index + 1] ?? '',
    rest: jestArguments.toSpliced(index, inline === undefined ? 2 : 1)
  }
}

/** Runs the tests of a scene or a library in its folder, and resolves to whether they passed. */
export async function runJest(folder: string, given: string[], { build, traceFolder }: JestOptions): Promise<boolean> {
  const dir = realPath(folder)
  const { chosen, rest: jestArguments } = withoutConfig(given)
  const own = await jestConfigOf(dir, chosen)
  const isScene = isFile(join(dir, 'scene.json'))
  const notForJest = isScene ? [readSceneJson(folder).main, ...testsInsideScene(dir)] : [LIBRARY_OUTPUT]
  const outside = isScene && jestArguments.some((each) => FOLLOWS_CHANGES.test(each)) ? await foldersOutside(dir) : []
  // The pathspec ":/" is the whole repository, anywhere in which the file that a build misses may have been.
  const deleted = deletedFile(dir, outside ? ['.', ...outside] : [':/'], jestArguments)
  if (deleted) console.error('%s is gone, and jest cannot tell which tests used it. So all of them run.', deleted)
  const listOf = (key: string, byDefault: string[] = []): unknown[] => [own[key] ?? byDefault].flat()
  const config = {
    ...own,
    modulePathIgnorePatterns: [
      ...listOf('modulePathIgnorePatterns'),
      ...notForJest.map((path) => (isScene ? `/${escaped(path)}$` : `^${escaped(join(dir, path))}/`))
    ],
    ...(outside?.length && {
      roots: [...listOf('roots', ['<rootDir>']), ...outside],
      testPathIgnorePatterns: [...listOf('testPathIgnorePatterns', ['/node_modules/']), `^(?!${escaped(dir)}/)`]
    }),
    globals: { ...(own.globals as object), DEBUG: !build.release },
    testEnvironmentOptions: { ...(own.testEnvironmentOptions as object), diorama: build }
  }
  shareWarningsWithChildren()
  // The flag would replace the configuration's list, which has the kit's matchers.
  const setUp = jestArguments.some((each) => each.startsWith('--setupFilesAfterEnv')) ? preset.setupFilesAfterEnv : []
  const args = [
    ...setUp.map((path) => `--setupFilesAfterEnv=${path}`),
    ...(deleted ? ['--all'] : []),
    '--config',
    JSON.stringify(config),
    ...jestArguments
  ]
  const env = { ...nodeEnvironment(), ...(traceFolder && { [TRACE_FOLDER]: traceFolder }) }
  if (currentInspection()) return runJestHere(args, dir, env)
  return new Promise((resolve, reject) => {
    const jest = spawn(process.execPath, [JEST, ...args], { cwd: dir, env, stdio: 'inherit' })
    // A signal that is sent to this process alone would leave a watching jest behind.
    const stop = (signal: NodeJS.Signals): void => {
      jest.kill(signal)
      process.kill(process.pid, signal)
    }
    process.once('SIGTERM', stop)
    jest.on('error', reject).on('exit', (code) => {
      process.off('SIGTERM', stop)
      resolve(code === 0)
    })
  })
}

/** Rejects with the compiler's messages if the scene, the library or their tests have type errors. */
export function typeCheckTests(dir: string): Promise<void> {
  return typeCheck(isFile(join(dir, 'scene.json')) ? loadProject(dir) : loadLibrary(dir), false, {
    kitTypes: fileURLToPath(new URL('../../dist/index.d.ts', import.meta.url))
  })
}
