import { join, resolve } from 'node:path'
import { type BuildOptions, type BuildResult, buildScene, isSameFile, ProjectError } from '@diorama/build'
import { forEachScene } from '../each-scene.js'
import { watchFolder } from '../watch.js'

interface Options extends BuildOptions {
  dir: string
  watch?: boolean
}

const SOURCE_FILE = /\.([cm]?[jt]sx?|json|crdt|composite)$/

export async function buildAndWarn(dir: string, options: BuildOptions): Promise<BuildResult> {
  const result = await buildScene(dir, options)
  for (const warning of result.warnings) console.error(warning.trimEnd())
  return result
}

async function buildOnce(options: Options): Promise<string> {
  const from = performance.now()
  const { code, project } = await buildAndWarn(options.dir, options)
  const kilobytes = (Buffer.byteLength(code) / 1000).toFixed(1)
  console.log(`Built ${project.sceneJson.main} (${kilobytes} KB) in ${Math.round(performance.now() - from)} ms.`)
  return project.sceneJson.main
}

export const build = (options: Options): Promise<void> =>
  forEachScene(options.dir, console.log, (dir) => (options.watch ? watchAndBuild : buildOnce)({ ...options, dir }))

async function watchAndBuild(options: Options): Promise<void> {
  const dir = resolve(options.dir)
  let output: string | undefined
  const attempt = async (): Promise<void> => {
    try {
      output = join(dir, await buildOnce(options))
    } catch (error) {
      console.error(error instanceof ProjectError ? error.message : error)
    }
    console.log('Watching for changes.')
  }
  const isOutput = (path: string): boolean =>
    (output !== undefined && isSameFile(path, output)) || Boolean(options.emitDeclaration && path.endsWith('.d.ts'))
  await watchFolder(dir, { isRelevant: (path) => !isOutput(path) && SOURCE_FILE.test(path), onChange: attempt })
}
