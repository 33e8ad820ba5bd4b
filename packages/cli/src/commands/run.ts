import { displayPath, projectsOf } from '@diorama/build'
import {
  type Bundle,
  formatSceneError,
  type LogLine,
  type SceneError,
  type Seat,
  SimulatedRoom,
  type Simulation
} from '@diorama/host'
import { createInternet, type NodeInternet } from '@diorama/host/node'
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
  players: number
  delay: number
  dropOuts: number
  offline?: boolean
  allowHost?: string[]
}

/** One player's scene, and what it has said. */
interface Client {
  simulation: Simulation
  internet?: NodeInternet
  prefix: string
  logs: LogLine[]
  errors: SceneError[]
  diagnostics: object[]
}

/** The JSON report keeps the last of a long run's lines. */
const MAX_KEPT_LINES = 10_000
const FIRST_SCENE_ENTITY = 512

const counted = (count: number, one: string, many = `${one}s`): string => `${count} ${count === 1 ? one : many}`

function keep<T>(list: T[], item: T): void {
  if (list.push(item) > 2 * MAX_KEPT_LINES) list.splice(0, MAX_KEPT_LINES)
}

function summaryOf({ simulation: { ticks, world, bytesFromScene }, errors, prefix }: Client): string {
  const entities = world.state.entities().filter((entity) => (entity & 0xffff) >= FIRST_SCENE_ENTITY).length
  const sent = `${(bytesFromScene / 1000).toFixed(1)} KB sent`
  return `${prefix}Ran ${counted(ticks, 'tick')} (${world.seconds.toFixed(1)} s): ${counted(entities, 'entity', 'entities')}, ${sent}, ${counted(errors.length, 'error')}.`
}

function reportOf({ simulation: { ticks, world, catalog }, errors, diagnostics, logs }: Client): object {
  const entities = Object.fromEntries(
    world.state.entities().map((entity) => [entity, catalog.read(world.state, entity)])
  )
  return { ticks, errors, diagnostics, logs, entities }
}

async function startClient(bundle: Bundle, { index, ...seat }: Seat, options: Options): Promise<Client> {
  const { dir, json, seed, memoryLimit, timeLimit, offline, allowHost } = options
  const prefix = options.players > 1 ? `[player ${index + 1}] ` : ''
  const { logs, errors, diagnostics }: Omit<Client, 'simulation' | 'prefix'> = { logs: [], errors: [], diagnostics: [] }
  const internet = offline ? undefined : createInternet({ allowedHosts: allowHost })
  const simulation = await openScene(dir, bundle, {
    ...seat,
    seed: seed + index,
    startTimeMs: Date.now(),
    limits: { memoryBytes: memoryLimit && memoryLimit * 1024 * 1024, runMs: timeLimit },
    ...internet,
    onLog(line) {
      keep(logs, line)
      console[json ? 'error' : 'log']('%s', prefix + line.text)
    },
    onError(error) {
      keep(errors, error)
      console.error('%s', prefix + formatSceneError(error))
    },
    onDiagnostic(diagnostic) {
      keep(diagnostics, diagnostic)
      console.error('%swarning[%s]: %s', prefix, diagnostic.code, diagnostic.message)
    }
  })
  return { simulation, internet, prefix, logs, errors, diagnostics }
}

async function runScene(options: Options): Promise<void> {
  const { dir, json, delay } = options
  const bundle =
    options.bundle === undefined
      ? await buildAndWarn(dir, options).then(({ code, project }) => ({ code, path: project.sceneJson.main }))
      : readBundle(dir, options.bundle)

  const room = new SimulatedRoom(options.seed, {
    delayMs: [delay / 2, delay * 1.5],
    dropOutsPerMinute: options.dropOuts
  })
  const clients: Client[] = []
  while (clients.length < options.players) {
    await room.join(async (seat) => (clients[seat.index] = await startClient(bundle, seat, options)).simulation)
  }
  for (let tick = 0; tick < options.ticks && room.simulations.some(({ ended }) => !ended); tick++) await room.tick()

  const print = json ? console.error : console.log
  for (const client of clients) {
    const open = client.internet?.countOpen()
    if (open)
      console.error(
        `${client.prefix}${counted(open, 'request or socket was', 'requests or sockets were')} still open. Add --ticks to wait longer.`
      )
    print(summaryOf(client))
  }
  if (clients.length > 1)
    print(
      `The players sent each other ${counted(room.packetsSent, 'packet')}, ${(room.bytesSent / 1000).toFixed(1)} KB.`
    )
  if (clients.some(({ errors }) => errors.length > 0)) process.exitCode = 1
  if (json)
    console.log(
      JSON.stringify({ ...reportOf(clients[0]), ...(clients.length > 1 && { players: clients.map(reportOf) }) })
    )
  for (const simulation of room.simulations) simulation.dispose()
}

export async function run(options: Options): Promise<void> {
  for (const dir of projectsOf(options.dir)) {
    if (dir !== options.dir) console.error(`${displayPath(options.dir, dir)}:`)
    await runScene({ ...options, dir })
  }
}
