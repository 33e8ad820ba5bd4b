import { basename, join, resolve } from 'node:path'
import { displayPath, isFile, ProjectError, readMainCrdt, readSceneJson, readText } from '@diorama/build'
import { createMemoryTransports } from '@diorama/crdt'
import { type Bundle, formatSceneError, type LogLine, type SceneError, SceneHost, StateRenderer } from '@diorama/host'
import { loadEngine } from '@diorama/sandbox/node'
import { buildAndWarn } from './build.js'

interface Options {
  dir: string
  ticks: number
  json?: boolean
  bundle?: string
  skipTypeCheck?: boolean
  seed: number
  memoryLimit?: number
  timeLimit?: number
}

const TICK_SECONDS = 1 / 30
const USER = { userId: `0x${'1'.repeat(40)}`, displayName: 'Player', isGuest: true }

async function findBundle(options: Options): Promise<Bundle> {
  if (options.bundle === undefined) {
    const { code, project } = await buildAndWarn(options.dir, options)
    return { code, path: project.sceneJson.main }
  }
  const file = [resolve(options.bundle), resolve(options.dir, options.bundle)].find(isFile)
  if (!file) throw new ProjectError(`There is no bundle at ${options.bundle}. Give the path of a built .js file.`)
  const path = displayPath(options.dir, file)
  const sourceMap = isFile(`${file}.map`) ? readText(`${file}.map`, `${path}.map`) : undefined
  return { code: readText(file, path), path: path.startsWith('..') ? basename(file) : path, sourceMap }
}

export async function run(options: Options): Promise<void> {
  const [engine, bundle] = await Promise.all([loadEngine(), findBundle(options)])
  const print = options.json ? console.error : console.log
  const logs: LogLine[] = []
  const errors: SceneError[] = []
  const onError = (error: SceneError): void => {
    errors.push(error)
    console.error(formatSceneError(error))
  }
  const mainCrdt = readMainCrdt(options.dir)
  const [sceneEnd, rendererEnd] = createMemoryTransports()
  const renderer = new StateRenderer(
    rendererEnd,
    USER,
    mainCrdt,
    (message) => errors.length || onError({ context: 'a batch', message, frames: [], fatal: false })
  )
  const host = await SceneHost.start({
    engine,
    bundle,
    renderer: sceneEnd,
    hasEntities: Boolean(mainCrdt),
    user: USER,
    seed: options.seed,
    startTimeMs: Date.now(),
    sceneJson: isFile(join(options.dir, 'scene.json')) ? JSON.stringify(readSceneJson(options.dir)) : '{}',
    limits: { memoryBytes: options.memoryLimit && options.memoryLimit * 1024 * 1024, runMs: options.timeLimit },
    onLog: (line) => (logs.push(line), print('%s', line.text)),
    onError
  })
  let ticks = 0
  for (; ticks < options.ticks && !host.ended; ticks++) {
    const dt = ticks === 0 ? 0 : TICK_SECONDS
    renderer.seconds += dt
    await host.tick(dt)
  }
  const { state } = renderer
  print(`Ran ${ticks} ticks: ${state.entities().length} entities, ${errors.length} errors.`)
  if (options.json)
    console.log(
      JSON.stringify({
        ticks,
        errors,
        logs,
        entities: Object.fromEntries(state.entities().map((entity) => [entity, host.catalog.read(state, entity)]))
      })
    )
  if (errors.length > 0) process.exitCode = 1
}
