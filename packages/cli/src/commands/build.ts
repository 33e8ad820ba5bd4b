import { join } from 'node:path'
import {
  type BuildInputs,
  buildLibrary,
  type BuildOptions,
  type BuildResult,
  buildScene,
  isLibrary,
  isSameFile,
  isWithin,
  LIBRARY_OUTPUT,
  ProjectError,
  realPath
} from '@diorama/build'
import { forEachScene } from '../each-scene.js'
import { UsageError } from '../usage-error.js'
import { type Change, watchFolder } from '../watch.js'

interface Options extends BuildOptions {
  dir: string
  watch?: boolean
}

interface Built {
  /** From the project's folder: a scene's bundle, or a library's folder. */
  output: string
  size: string
  warnings: string[]
}

const SOURCE_FILE = /\.([cm]?[jt]sx?|json|crdt|composite)$/

const SCENE_FLAGS = {
  production: '--production',
  forPlayers: '--for-players',
  skipTypeCheck: '--skip-type-check',
  customEntryPoint: '--customEntryPoint',
  single: '--single'
} as const

function warn(warnings: string[]): void {
  for (const warning of warnings) console.error(warning.trimEnd())
}

export async function buildAndWarn(dir: string, options: BuildOptions): Promise<BuildResult> {
  const result = await buildScene(dir, options)
  warn(result.warnings)
  return result
}

async function buildProject(options: Options): Promise<Built> {
  if (!isLibrary(options.dir)) {
    const { code, project, warnings } = await buildScene(options.dir, options)
    return { output: project.sceneJson.main, size: `${(Buffer.byteLength(code) / 1000).toFixed(1)} KB`, warnings }
  }
  const [, flag] = Object.entries(SCENE_FLAGS).find(([name]) => options[name as keyof typeof SCENE_FLAGS]) ?? []
  if (flag) throw new UsageError(`${flag} is for scenes, and this is a library. Build it without that flag.`)
  const { outputs, warnings } = await buildLibrary(options.dir, options)
  return { output: LIBRARY_OUTPUT, size: `${outputs.size} files`, warnings }
}

function report({ output, size, warnings }: Built, from: number): void {
  warn(warnings)
  console.log(`Built ${output} (${size}) in ${Math.round(performance.now() - from)} ms.`)
}

async function buildOnce(options: Options): Promise<void> {
  const from = performance.now()
  report(await buildProject(options), from)
}

export const build = (options: Options): Promise<void> =>
  forEachScene(options.dir, console.log, (dir) => (options.watch ? watchAndBuild : buildOnce)({ ...options, dir }))

async function watchAndBuild(options: Options): Promise<void> {
  const dir = realPath(options.dir)
  let output: string | undefined
  /** Nothing after a build that failed or was overtaken. */
  let lastInputs: BuildInputs | undefined
  let hasFailed = false

  async function onChange({ saved, inputs, signal }: Change): Promise<void> {
    const [from, before] = [performance.now(), lastInputs]
    lastInputs = undefined
    try {
      const built = await buildProject({ ...options, inputs, signal, isWatching: true })
      output = join(dir, built.output)
      lastInputs = inputs
      hasFailed = false
      // Only the build can tell that a saved file, such as a test's helper, is no part of it.
      const wasRead = (path: string): boolean => !before || before.has(path) || inputs.has(path)
      if (inputs.areUnbundledCode(saved) && !saved.some(wasRead)) return
      report(built, from)
    } catch (error) {
      if (error === signal.reason) return
      hasFailed = true
      console.error(error instanceof ProjectError || error instanceof UsageError ? error.message : error)
    }
    console.log('Watching for changes.')
  }

  const isOutput = (path: string): boolean =>
    (output !== undefined && (isWithin(output, path) || isSameFile(path, output))) ||
    Boolean(options.emitDeclaration && path.endsWith('.d.ts') && isWithin(dir, path))
  await watchFolder(dir, {
    isRelevant: (path) => SOURCE_FILE.test(path),
    hasTypeErrors: () => hasFailed,
    isOutput,
    onChange
  })
}
