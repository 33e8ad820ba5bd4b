/** One scene in a thread of its own, on the real clock. Whatever it does, the main thread can end it. */
import { randomInt } from 'node:crypto'
import { getPriority, setPriority } from 'node:os'
import { setTimeout } from 'node:timers/promises'
import { parentPort } from 'node:worker_threads'
import { fileKeyOf, formatSceneError, type LogLine, Pacer, type Realm, type SceneFiles } from '@diorama/host'
import { createInternet } from '@diorama/host/node'
import { loadEngine } from '@diorama/sandbox/node'
import { loadGeometry } from '@diorama/world/internal'
import pLimit from 'p-limit'
import { AuthoritativeScene, type AuthorityOptions } from '../../authoritative-scene.js'
import type { Delivery, Input, Refusal } from '../../connections.js'
import type { SceneSource } from '../../scene-source.js'
import type { StorageService } from '../../storage/routes.js'
import { MAX_LINE_LENGTH, SceneConsole } from './scene-console.js'
import { connectThread } from '../threads.js'
import { slicesOf, takeTickInputs } from './tick-shares.js'

export interface SceneSettings extends Pick<AuthorityOptions, 'engine' | 'limits' | 'creationLimits'> {
  realm: Realm
  /** Whether its thread gives way to sockets, leases and rooms that are starting, once it has started itself. */
  givesWay?: boolean
  /** The private hosts that the scene may reach; or `false` for no internet at all. */
  allowedHosts: string[] | false
}

/** What one tick did. */
export interface TickReport {
  milliseconds: number
  deliveries: Delivery[]
  lines: LogLine[]
  refusals: Refusal[]
  /** Why the scene has ended, if it has. */
  ending: string | undefined
}

export interface MainFunctions {
  report(report: TickReport): void
  /** Sends a part of a large tick. The scene waits for each, so it cannot outrun the main thread. */
  deliver(deliveries: Delivery[]): void
  storage: StorageService
  readFile(path: string): Promise<Uint8Array | undefined>
}

const MAX_REFUSALS_PER_TICK = 1000
/** The main thread reads a scene's files, and has other scenes to serve. */
const READ_BYTES_PER_MS = 64 * 1024
/** A stopping scene gets these ticks after its last call to the storage, to hear that its players left, and save. */
const QUIET_TICKS = 4
/** Time for the first players to get their state. */
const STARTING_TICKS = 30
const NICENESS = 10
const LOWEST_PRIORITY = 19
/** This many late ticks are made up for, as after a pause to collect garbage. A longer stall is not. */
const MADE_UP_TICKS = 3

let scene: AuthoritativeScene | undefined
const inputs: Input[] = []
const sceneConsole = new SceneConsole()
const refusals: Refusal[] = []
let ending: string | undefined
let isStopping = false

/** They are read one at a time, however many the scene asks for at once. */
function filesOnMainThread(paths: string[]): SceneFiles {
  const keys = new Set(paths.map(fileKeyOf))
  const inTurn = pLimit(1)
  let freeAt = 0
  async function read(path: string): Promise<Uint8Array | undefined> {
    if (freeAt > performance.now() + 1) await setTimeout(freeAt - performance.now())
    const bytes = await main.readFile(path)
    freeAt = performance.now() + (bytes?.length ?? 0) / READ_BYTES_PER_MS
    return bytes
  }
  return { list: () => paths, read: async (path) => (keys.has(fileKeyOf(path)) ? inTurn(read, path) : undefined) }
}

/** Only Linux sets this for one thread. */
function giveWay(): void {
  if (process.platform === 'linux') setPriority(Math.min(getPriority() + NICENESS, LOWEST_PRIORITY))
}

async function tickUntilEnd(running: AuthoritativeScene, startTimeMs: number, givesWay?: boolean): Promise<void> {
  let sceneTimeMs = startTimeMs
  const pacer = new Pacer(MADE_UP_TICKS)
  for (let quietTicks = 0; quietTicks < QUIET_TICKS;) {
    const from = performance.now()
    // The scene's clock is the sum of these, so it keeps to the machine's.
    const elapsedMs = running.simulation.ticks === 0 ? 0 : Math.max(0, Date.now() - sceneTimeMs)
    sceneTimeMs += elapsedMs
    const deliveries = running.simulation.ended ? [] : await running.tick(elapsedMs / 1000, takeTickInputs(inputs))
    const milliseconds = performance.now() - from
    const slices = slicesOf(deliveries, running.players)
    for (const slice of slices.slice(0, -1)) await main.deliver(slice)
    void main.report({
      lines: sceneConsole.take(),
      refusals: refusals.splice(0),
      ending,
      deliveries: slices.at(-1)!,
      milliseconds
    })
    if (running.simulation.ended) return
    if (givesWay && running.simulation.ticks === STARTING_TICKS) giveWay()
    quietTicks = isStopping && !running.isStoring ? quietTicks + 1 : 0
    await pacer.nextTick()
  }
}

const functions = {
  /** Loads what any scene needs. */
  warmUp: (): Promise<unknown> => Promise.all([loadGeometry(), loadEngine()]).then(() => {}),
  /** Resolves when the scene has ended or stopped. */
  async run(
    source: Omit<SceneSource, 'files'>,
    paths: string[],
    settings: SceneSettings,
    isRestart: boolean
  ): Promise<void> {
    const { allowedHosts } = settings
    const { fetch, sign, openSocket, close } = allowedHosts ? createInternet({ allowedHosts }) : ({} as never)
    const startTimeMs = Date.now()
    scene = await AuthoritativeScene.start(
      { ...source, files: filesOnMainThread(paths) },
      {
        ...settings,
        fetch,
        sign,
        openSocket,
        close,
        isRestart,
        isRealTime: true,
        startTimeMs,
        seed: randomInt(2 ** 32),
        storage: (request) => main.storage(request),
        maxLineLength: MAX_LINE_LENGTH,
        onLog: (line) => sceneConsole.add(line),
        onDiagnostic: ({ code, message }) => sceneConsole.add({ level: 'warn', text: `warning[${code}]: ${message}` }),
        onRefusal: (refusal) => void (refusals.length < MAX_REFUSALS_PER_TICK && refusals.push(refusal)),
        onError(error) {
          if (error.fatal) ending = formatSceneError(error).slice(0, MAX_LINE_LENGTH)
          else sceneConsole.add({ level: 'error', text: formatSceneError(error) })
        }
      }
    )
    await tickUntilEnd(scene, startTimeMs, settings.givesWay)
    scene.simulation.dispose()
  },
  take(more: Input[]): void {
    for (const input of more) inputs.push(input)
  },
  stop(): void {
    isStopping = true
  },
  heapBytes: (): number => scene?.heapBytes() ?? 0
}

export type SceneFunctions = typeof functions

const main = connectThread<MainFunctions, SceneFunctions>(parentPort!, functions, ['report'])
