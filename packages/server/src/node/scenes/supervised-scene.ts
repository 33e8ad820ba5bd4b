/**
 * A scene that a server keeps running: it is restarted when it dies or hangs, and replaced when its code changes.
 *
 * This class and its `Roster` live on the main thread, with the sockets. Each run of the scene is a `SceneRunHandle`
 * here, and a `SceneRunLoop` in a worker thread. Inputs go there, and each tick's report comes back.
 */
import { setTimeout as sleep } from 'node:timers/promises'
import { Closure, OUTDATED } from '@diorama/crdt'
import { Backoff } from '@diorama/host'
import type { Identity } from '@diorama/world'
import type { PlayerSocket, Refusal, Seat } from '../../delivery/connections.js'
import { type ConnectionLimits, Roster } from '../../delivery/roster.js'
import type { SceneSource, ServerSceneJson } from '../../scene-source.js'
import type { StorageService } from '../../storage/routes.js'
import type { Metrics } from '../metrics.js'
import { ErrorLog } from './error-log.js'
import type { FindSourceMap } from './player-stacks.js'
import { FIRST_TICKS } from '../trial/trial-judge.js'
import type { SceneLog } from './scene-log.js'
import { SceneRunHandle } from './scene-run-handle.js'
import type { SceneThreadPool } from './scene-thread-pool.js'
import type { SceneSettings, Sharing, TickReport } from './thread-calls.js'

export interface SupervisedSceneOptions {
  settings: SceneSettings
  connectionLimits?: Partial<ConnectionLimits>
  storage: StorageService
  log: SceneLog
  metrics: Metrics
  threads: SceneThreadPool
  findSourceMap?: FindSourceMap
  /** The scene of which this is an instance, in a cluster. */
  instanceOf?: string
}

const FIRST_DELAY_MS = 250
const LONGEST_DELAY_MS = 30_000
/** A scene that lasts this long is restarted without delay again. */
const STEADY_MS = 30_000
const HEARTBEAT_MS = 1000
const MEASURE_MS = 250
const ENDED = 'The scene ended.'

export class SupervisedScene {
  state: 'unbuilt' | 'starting' | 'running' | 'restarting' | 'stopped' = 'unbuilt'
  source: SceneSource | undefined
  /** Whether the latest run's `main` has failed, or that run has died within its first ticks. */
  hasStartFailed = false
  readonly log: SceneLog
  readonly storage: StorageService
  private readonly roster: Roster
  private readonly errors: ErrorLog
  private readonly heartbeat = setInterval(() => this.roster.sendHeartbeat(), HEARTBEAT_MS)
  private run: SceneRunHandle | undefined
  private hasRun = false
  /** Set once a run of this source has died in a thread that other scenes may share. */
  private keepsApart = false
  private readonly backoff = new Backoff(FIRST_DELAY_MS)
  private retry: NodeJS.Timeout | undefined
  /** Starts and stops take turns. */
  private turn = Promise.resolve()

  constructor(
    readonly name: string,
    private readonly options: SupervisedSceneOptions
  ) {
    const { log, metrics } = options
    this.log = log
    log.currentSource = () => this.source
    this.errors = new ErrorLog(name, options)
    this.storage = async (request) => {
      const response = await options.storage(request)
      const isFailure = response.status >= 400 && response.status !== 404
      metrics.storageCalls.inc({ scene: name, outcome: isFailure ? 'failed' : 'done' })
      return response
    }
    this.roster = new Roster({
      limits: options.connectionLimits,
      nowSeconds: () => performance.now() / 1000,
      onInput: (input) => this.run?.take(input),
      onRefusal: (refusal) => this.refused(refusal),
      onErrorReport: (address, packet) => void this.errors.fromPlayer(address, packet),
      onTurnedAway: (address, reason) => log.turnedAway(address, reason),
      onPresence: ({ type, ...details }) => {
        if (type === 'joined') metrics.joins.inc({ scene: name })
        log.logger.info({ event: type, ...details }, `A player ${type}.`)
      }
    })
    for (const counter of [metrics.restarts, metrics.joins, metrics.startErrors]) counter.inc({ scene: name }, 0)
  }

  get players(): number {
    return this.roster.size
  }

  /** The state as an operator is told it. A scene whose `main` has failed still ticks and admits players. */
  get shownState(): SupervisedScene['state'] | 'failed' {
    return this.state === 'running' && this.hasStartFailed ? 'failed' : this.state
  }

  /** Throws until the scene has been built. */
  sceneJson(): ServerSceneJson {
    if (!this.source) throw new Error('The scene has not been built yet.')
    return this.source.sceneJson
  }

  has(address: string): boolean {
    return this.roster.has(address)
  }

  sendAway(address: string, code: Closure, reason: string): boolean {
    return this.roster.sendAway(address, code, reason)
  }

  /** `version` is the published one that the player has loaded, if they say. */
  admit(socket: PlayerSocket, identity: Identity, version?: string | null): Seat | undefined {
    const running = this.source?.version
    if (this.state !== 'running') socket.close(Closure.Restarting, `the scene is ${this.state}`)
    else if (version && running && version !== running) socket.close(Closure.Outdated, OUTDATED + running)
    else return this.roster.admit(socket, identity)
  }

  /** Runs this source in place of any other. Resolves when it has ticked once, or has failed to. */
  load(source: SceneSource): Promise<void> {
    return this.inTurn(async () => {
      if (this.state === 'stopped') return
      this.state = this.hasRun ? 'restarting' : 'starting'
      await this.retire(Closure.Restarting, 'the scene is reloading')
      this.source = source
      this.keepsApart = false
      this.backoff.reset()
      await this.start()
    })
  }

  stop(reason = 'the server is stopping'): Promise<void> {
    clearInterval(this.heartbeat)
    this.state = 'stopped'
    return this.retire(Closure.Stopping, reason)
      .then(() => this.turn)
      .finally(() => this.log.endFollowers())
  }

  /** Brings the scene's metrics up to date. A scene that is stuck keeps its last heap size. */
  async measure(): Promise<void> {
    const { metrics } = this.options
    const { roster } = this
    const scene = { scene: this.name }
    metrics.up.set(scene, Number(this.shownState === 'running'))
    metrics.startFailed.set(scene, Number(this.hasStartFailed))
    metrics.players.set(scene, roster.size)
    metrics.sent.inc(scene, roster.bytesSent)
    metrics.received.inc(scene, roster.bytesReceived)
    roster.bytesSent = roster.bytesReceived = 0
    const heapBytes = await Promise.race([this.run?.heapBytes().catch(() => {}), sleep(MEASURE_MS)])
    if (heapBytes !== undefined) metrics.heap.set(scene, heapBytes)
  }

  private inTurn(action: () => Promise<void>): Promise<void> {
    const done = this.turn.then(action)
    this.turn = done.catch(() => {})
    return done
  }

  private async retire(code: Closure, reason: string): Promise<void> {
    const { run } = this
    clearTimeout(this.retry)
    this.roster.expelAll(code, reason)
    this.run = undefined
    await run?.stop()
    this.errors.reset()
  }

  private start(): Promise<void> {
    if (this.state === 'stopped') return Promise.resolve()
    const startedAt = performance.now()
    const room = { source: this.source!, sharing: this.sharing() }
    return new Promise((settle) => {
      const run: SceneRunHandle = new SceneRunHandle(this.options.threads.threadFor(room), {
        ...room,
        settings: this.options.settings,
        isRestart: this.hasRun,
        storage: this.storage,
        onDeliveries: (deliveries) => this.roster.deliver(deliveries),
        onReport: (report) => {
          this.takeReport(report)
          if (run !== this.run || report.ending) return
          if (this.state !== 'running') {
            this.state = 'running'
            this.hasRun = true
            this.hasStartFailed = false
            this.log.logger.info({ event: 'started' }, 'The scene is running.')
            settle()
          }
          if (report.hasMainFailed && !this.hasStartFailed) this.startFailed()
        }
      })
      this.run = run
      void run.ended.then((reason) => {
        if (run === this.run && room.sharing?.withOtherScenes) return settle(this.restartApart(reason))
        const wasStarting = run.ticks <= FIRST_TICKS && this.shownState !== 'failed'
        if (run === this.run && wasStarting) this.startFailed()
        if (run === this.run) this.died(reason, performance.now() - startedAt)
        else if (reason) this.log.logger.error({ event: 'died' }, '%s', reason)
        settle()
      })
    })
  }

  private sharing(): Sharing | undefined {
    const { threads, instanceOf } = this.options
    const withOtherScenes = threads.mixesScenes && !this.keepsApart
    if (withOtherScenes || (instanceOf !== undefined && threads.holdsInstances(this.source!, 2)))
      return { scene: instanceOf ?? this.name, withOtherScenes }
  }

  /** The fault may have been a neighbour's, or that of the smaller world. So it is no failed start, and costs no delay. */
  private restartApart(reason: string | undefined): Promise<void> {
    this.keepsApart = true
    this.noteDeath(`${reason ?? ENDED}\nThe scene restarts in a thread with no other scenes.`, 0)
    return this.start()
  }

  private startFailed(): void {
    this.hasStartFailed = true
    this.options.metrics.startErrors.inc({ scene: this.name })
    this.log.logger.error({ event: 'start-failed' }, "The scene's start failed.")
  }

  private died(reason: string | undefined, lastedMs: number): void {
    if (lastedMs >= STEADY_MS) this.backoff.reset()
    const delayMs = this.backoff.next(LONGEST_DELAY_MS)
    this.noteDeath(reason ?? ENDED, delayMs)
    const restart = async (): Promise<void> => (this.run ? undefined : this.start())
    this.retry = setTimeout(() => void this.inTurn(restart), delayMs)
  }

  private noteDeath(reason: string, restartsInMs: number): void {
    this.run = undefined
    this.state = 'restarting'
    this.errors.reset()
    this.options.metrics.restarts.inc({ scene: this.name })
    this.log.logger.error({ event: 'died', restartsInMs }, '%s', reason)
    this.roster.expelAll(Closure.Restarting, 'the scene is restarting')
  }

  private takeReport({ deliveries, lines, errors, errorsLeftOut, refusals, milliseconds }: TickReport): void {
    this.roster.deliver(deliveries)
    this.options.metrics.ticks.observe({ scene: this.name }, milliseconds / 1000)
    for (const line of lines) this.log.printed(line)
    this.errors.fromServer({ errors, errorsLeftOut })
    for (const refusal of refusals) this.refused(refusal)
  }

  private refused(refusal: Refusal): void {
    this.options.metrics.refusals.inc({ scene: this.name, kind: refusal.kind }, refusal.count)
    this.log.refused(refusal)
  }
}
