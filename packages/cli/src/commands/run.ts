import {
  initialStateOf,
  ProjectError,
  projectsOf,
  readSceneJson,
  folderOptions,
  isAuthoritative,
  readBundle,
  sceneSourceOf
} from '@diorama/build'
import {
  type Bundle,
  ErrorReporter,
  FIXED_START_MS,
  guestIdentity,
  type NetworkConditions,
  type ClientSetup,
  PlayerSession,
  type SimulatedNetwork,
  SimulatedRoom,
  type SimulationOptions,
  SystemTimes,
  UNCONNECTED_REALM,
  Pacer
} from '@diorama/host'
import { createInternet, startSceneInNode } from '@diorama/host/node'
import { currentInspection } from '@diorama/sandbox/node'
import type { Refusal } from '@diorama/server'
import { type IsSilenced, readSilences } from '../check/finding.js'
import { findingsOfRun } from '../check/for-run.js'
import { forEachScene } from '../each-scene.js'
import { asUsage, UsageError } from '../usage-error.js'
import { buildAndWarn } from './build.js'
import { ProfileFile } from './profile-file.js'
import { counted, RunReport } from './run-report.js'
import { limitsOf, type SceneFlags } from './scene-flags.js'
import { preparedStoragePath } from './storage-place.js'

interface Options extends SceneFlags {
  ticks: number
  json?: boolean
  profile?: boolean | string
  strict?: boolean
  skipTypeCheck?: boolean
  seed?: number
  players: number
  delay: number
  dropOuts: number
  server?: string
  explorer?: SimulationOptions['explorer']
}

/** One run of one scene. */
class Run {
  readonly players: RunReport[] = []
  server: RunReport | undefined
  private readonly print: typeof console.log
  private readonly initialState: Uint8Array | undefined
  private readonly hasServer: boolean
  private readonly isSilenced: IsSilenced
  private readonly seed: number
  private readonly startTimeMs: number

  constructor(
    private readonly bundle: Bundle,
    private readonly options: Options
  ) {
    this.seed = options.seed ?? 1
    // A real server goes by the real clock.
    this.startTimeMs = options.seed === undefined || options.server ? Date.now() : FIXED_START_MS
    this.print = options.json ? console.error : console.log
    this.initialState = initialStateOf(options.dir)
    this.hasServer = isAuthoritative(options.dir)
    this.isSilenced = readSilences(options.dir, folderOptions(options.dir).layout ?? {})
  }

  /** On the virtual clock, with the scene's server if it asks for one. */
  async simulate(): Promise<void> {
    const { delay, dropOuts, players, ticks } = this.options
    const conditions: NetworkConditions = { delayMs: [delay / 2, delay * 1.5], dropOutsPerMinute: dropOuts }
    const { room, close } = this.hasServer
      ? await this.startServer(conditions)
      : { room: new SimulatedRoom(this.seed, conditions) }
    while (this.players.length < players) await room.join(async (setup) => (await this.startPlayer(setup)).simulation)
    for (let tick = 0; tick < ticks && room.simulations.some(({ ended }) => !ended); tick++) await room.tick()
    const traffic = `${counted(room.packetsSent, 'packet')}, ${(room.bytesSent / 1000).toFixed(1)} KB.`
    this.report(
      this.server
        ? `The server and its players sent ${traffic}`
        : players > 1 && `The players sent each other ${traffic}`
    )
    room.dispose()
    await close?.()
  }

  /** On the real clock, as guests of a running server. */
  async visit(address: string): Promise<void> {
    if (!this.hasServer)
      throw new UsageError('--server needs a scene with "authoritativeMultiplayer": true in its scene.json.')
    const { dial, serverUrl } = await import('@diorama/server/connect')
    const { createSigner } = await import('@diorama/server/keys')
    const url = asUsage(() => serverUrl(address, 'ws'))
    let lastReason = 'it did not answer in time'
    const visitors = []
    for (let index = 0; index < this.options.players; index++) {
      const signer = createSigner()
      const user = { ...guestIdentity(index + 1), userId: signer.address }
      const session = new PlayerSession(UNCONNECTED_REALM)
      const errors = ErrorReporter.forScene(readSceneJson(this.options.dir))
      const { simulation } = await this.startPlayer({ index, user, comms: session, realm: UNCONNECTED_REALM }, errors)
      const onClose = (reason: string): void => {
        lastReason = reason
        session.onClose()
      }
      session.attach(simulation.world)
      visitors.push({
        simulation,
        session,
        errors,
        wire: dial(url, { ...user, signer, onClose, onMessage: (bytes) => session.onMessage(bytes) })
      })
    }
    // The ticks that a stop at a breakpoint has cost are not made up for.
    const pacer = new Pacer(currentInspection() ? 0 : Infinity)
    for (let tick = 0; tick < this.options.ticks; tick++) {
      for (const { simulation, session, errors, wire } of visitors) {
        await session.tick(simulation, wire)
        errors?.sendTo(wire)
      }
      await pacer.nextTick()
    }
    this.report(false)
    const fault = visitors.some(({ session }) => !session.isConnected) && lastReason
    for (const { simulation, errors, wire } of visitors) {
      errors?.sendTo(wire, true)
      wire.close()
      simulation.dispose()
    }
    if (fault) throw new ProjectError(`The run ended with no connection to ${url}: ${fault}.`)
  }

  private createReport(prefix: string, who: 'server' | number): RunReport {
    const { dir, offline, allowHost, profile } = this.options
    const internet = offline ? undefined : createInternet({ allowedHosts: allowHost })
    const isSampled = typeof profile === 'string' && (who === 'server' || who === 0)
    const times = profile === true ? new SystemTimes() : undefined
    const file = isSampled ? new ProfileFile(dir, profile, who === 'server') : undefined
    return new RunReport(prefix, this.print, internet, times, file, this.isSilenced)
  }

  private async startPlayer({ index, ...setup }: ClientSetup, errors?: ErrorReporter): Promise<RunReport> {
    const { options, initialState, startTimeMs } = this
    const report = this.createReport(options.players > 1 || this.hasServer ? `[player ${index + 1}] ` : '', index)
    const own = {
      seed: this.seed + index,
      limits: limitsOf(options),
      initialState,
      startTimeMs,
      explorer: options.explorer,
      onEachError: errors?.add
    }
    const scene = { ...folderOptions(options.dir), bundle: this.bundle }
    report.simulation = (await startSceneInNode({ ...scene, ...setup, ...own, ...report.hooks })).simulation
    return (this.players[index] = report)
  }

  private async startServer(network: NetworkConditions): Promise<{ room: SimulatedNetwork; close?(): Promise<void> }> {
    const { AuthoritativeScene, SimulatedServer } = await import('@diorama/server')
    const { createStorageService, SqliteStore } = await import('@diorama/server/storage')
    const { options, seed, startTimeMs } = this
    const { dir, engine, explorer } = options
    const source = sceneSourceOf(dir, this.bundle, this.initialState)
    const store = new SqliteStore(preparedStoragePath(dir, readSceneJson(dir), options.data))
    const report = (this.server = this.createReport('[server] ', 'server'))
    const told = new Set<string>()
    const onRefusal = ({ address, reason }: Refusal): void => {
      if (told.size < told.add(reason).size) report.warn({ code: 'refused', message: `${address} sent ${reason}.` })
    }
    const players = explorer ? undefined : { moveAsExplorers: false, leaveRoomOutside: false }
    const own = { engine, explorer, players, onRefusal, startTimeMs, seed: seed - 1, limits: limitsOf(options) }
    const room = await SimulatedServer.start({
      seed,
      network,
      onRefusal,
      storage: createStorageService(store),
      start: ({ storage }) => AuthoritativeScene.start(source, { ...report.hooks, ...own, storage })
    })
    report.simulation = room.scene.simulation
    return { room, close: () => store.close() }
  }

  private report(traffic: string | false): void {
    const { players, server } = this
    const all = server ? [server, ...players] : players
    for (const finding of findingsOfRun(this.options.dir, players[0].simulation.world)) players[0].addFinding(finding)
    for (const each of all) each.printSummary()
    if (traffic) this.print(traffic)
    if (all.some(({ errors, hasWarnings }) => errors.length > 0 || (this.options.strict && hasWarnings)))
      process.exitCode = 1
    if (this.options.json)
      console.log(JSON.stringify({ ...players[0].toJSON(), ...(players.length > 1 && { players }), server }))
  }
}

async function built(dir: string, options: Options): Promise<Bundle> {
  const { code, project, warnings } = await buildAndWarn(dir, options)
  const counts = (): boolean => !readSilences(dir, project.sceneJson)({ code: 'build-warning' })
  if (options.strict && warnings.length > 0 && counts()) process.exitCode = 1
  return { code, path: project.sceneJson.main }
}

export async function run(options: Options): Promise<void> {
  if (typeof options.profile === 'string') {
    ProfileFile.check(options.profile)
    if (projectsOf(options.dir).length > 1)
      throw new UsageError('--profile writes one file, and this workspace has several scenes. Name one with --dir.')
    if (currentInspection() || options.engine === 'v8')
      throw new UsageError('--profile samples QuickJS, and --inspect and --engine v8 run V8. Leave one of them out.')
  }
  await forEachScene(options.dir, console.error, async (dir) => {
    const bundle = options.bundle === undefined ? await built(dir, options) : readBundle(dir, options.bundle)
    const run = new Run(bundle, { ...options, dir })
    await (options.server === undefined ? run.simulate() : run.visit(options.server))
  })
}
