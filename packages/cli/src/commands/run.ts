import { formatSceneError, type LogLine, type SceneError, type Simulation } from '@diorama/host'
import { openScene, readBundle } from '@diorama/testing/open'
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

/** The JSON report keeps the last of a long run's lines. */
const MAX_KEPT_LINES = 10_000
const FIRST_SCENE_ENTITY = 512

const counted = (count: number, one: string, many = `${one}s`): string => `${count} ${count === 1 ? one : many}`

function summaryOf({ ticks, world, bytesFromScene }: Simulation, errors: number): string {
  const entities = world.state.entities().filter((entity) => (entity & 0xffff) >= FIRST_SCENE_ENTITY).length
  const sent = `${(bytesFromScene / 1000).toFixed(1)} KB sent`
  return `Ran ${counted(ticks, 'tick')} (${world.seconds.toFixed(1)} s): ${counted(entities, 'entity', 'entities')}, ${sent}, ${counted(errors, 'error')}.`
}

export async function run(options: Options): Promise<void> {
  const { dir, json, seed, memoryLimit, timeLimit } = options
  const bundle =
    options.bundle === undefined
      ? await buildAndWarn(dir, options).then(({ code, project }) => ({ code, path: project.sceneJson.main }))
      : readBundle(dir, options.bundle)

  const print = json ? console.error : console.log
  const logs: LogLine[] = []
  const errors: SceneError[] = []
  const diagnostics: object[] = []
  const keep = <T>(list: T[], item: T): void =>
    void (list.push(item) > 2 * MAX_KEPT_LINES && list.splice(0, MAX_KEPT_LINES))
  const simulation = await openScene(dir, bundle, {
    seed,
    startTimeMs: Date.now(),
    limits: { memoryBytes: memoryLimit && memoryLimit * 1024 * 1024, runMs: timeLimit },
    onLog(line) {
      keep(logs, line)
      print('%s', line.text)
    },
    onError(error) {
      keep(errors, error)
      console.error('%s', formatSceneError(error))
    },
    onDiagnostic(diagnostic) {
      keep(diagnostics, diagnostic)
      console.error('warning[%s]: %s', diagnostic.code, diagnostic.message)
    }
  })
  while (simulation.ticks < options.ticks && !simulation.ended) await simulation.tick()

  print(summaryOf(simulation, errors.length))
  if (errors.length > 0) process.exitCode = 1
  if (!json) return
  const { ticks, world, catalog } = simulation
  const entities = Object.fromEntries(
    world.state.entities().map((entity) => [entity, catalog.read(world.state, entity)])
  )
  console.log(JSON.stringify({ ticks, errors, diagnostics, logs, entities }))
}
