/**
 * Logs and counts the uncaught errors of a room: those of its server's scene, and those that its players report.
 *
 * An error gets one line for each player whom it concerns. After that it is only counted, and a short line gives the
 * count now and then. A player's report is that player's word, so it is limited in rate and size, and is only ever text.
 */
import { createHash } from 'node:crypto'
import { Allowance, decodeErrorReport, errorKeyOf } from '@diorama/crdt'
import { escapeControls, formatSceneError } from '@diorama/host'
import { cutText } from '@diorama/sandbox'
import type { Metrics } from '../metrics.js'
import { type FindSourceMap, PlayerStacks } from './player-stacks.js'
import { RecentMap } from './recent-map.js'
import { MAX_LINE_LENGTH } from './scene-console.js'
import type { CountedError, TickErrors } from './scene-errors.js'
import type { SceneLog } from './scene-log.js'

type Side = 'server' | 'player'

/** An error that has had its line. */
interface Logged {
  fields: { side: Side; address: string | undefined; errorId: string }
  /** Says which error it is, in a line that counts it. */
  label: string
  repeats: number
}

export interface ErrorLogOptions {
  log: SceneLog
  metrics: Metrics
  findSourceMap?: FindSourceMap
  nowMs?: () => number
}

/** Twice what an honest player sends, since the network may bunch their reports. */
const REPORTS_OF_PLAYER = { burst: 20, perSecond: 2 }
const LINES_OF_PLAYER = { burst: 10, perSecond: 0.1 }
const LINES_OF_ALL_PLAYERS = { burst: 100, perSecond: 5 }
const LINES_OF_SERVER = { burst: 250, perSecond: 50 }
const MAX_REMEMBERED = 1000
const COUNT_INTERVAL_MS = 60_000
const MAX_COUNT_LINES = 100

const allowanceOf = ({ burst, perSecond }: typeof LINES_OF_PLAYER): Allowance => new Allowance(burst, perSecond)
const utf8 = { decode: (bytes: Uint8Array): string => new TextDecoder().decode(bytes) }

export class ErrorLog {
  private readonly stacks: PlayerStacks
  private readonly nowMs: () => number
  /** They are kept by address, so that joining again renews nothing. */
  private readonly players = new RecentMap<{ reports: Allowance; lines: Allowance }>(MAX_REMEMBERED)
  private readonly lines = { server: allowanceOf(LINES_OF_SERVER), player: allowanceOf(LINES_OF_ALL_PLAYERS) }
  private readonly logged = {
    server: new RecentMap<Logged>(MAX_REMEMBERED),
    player: new RecentMap<Logged>(MAX_REMEMBERED)
  }
  private readonly leftOut = { server: 0, player: 0 }
  private countTimer: NodeJS.Timeout | undefined

  constructor(
    private readonly scene: string,
    private readonly options: ErrorLogOptions
  ) {
    const { log, findSourceMap = async () => undefined, nowMs = () => performance.now() } = options
    this.stacks = new PlayerStacks(findSourceMap, () => log.currentSource())
    this.nowMs = nowMs
    this.count('server', 0)
    this.count('player', 0)
  }

  fromServer({ errors, errorsLeftOut }: TickErrors): void {
    if (errorsLeftOut > 0) {
      this.count('server', errorsLeftOut)
      this.leaveOut('server', errorsLeftOut)
    }
    for (const error of errors) {
      this.count('server', error.count)
      // A fatal error is in the line that says that the scene has died.
      const entry = !error.fatal && this.admit('server', error)
      if (!entry) continue
      const text = cutText(formatSceneError(error), MAX_LINE_LENGTH)
      this.options.log.logger.error({ event: 'console', ...entry.fields, count: error.count }, '%s', text)
    }
  }

  /** It resolves once the report has been logged or dropped, and never rejects. */
  async fromPlayer(address: string, packet: Uint8Array): Promise<void> {
    const { log, metrics } = this.options
    if (log.currentSource()?.sceneJson.reportPlayerErrors === false) return
    const player = this.players.use(address, () => ({
      reports: allowanceOf(REPORTS_OF_PLAYER),
      lines: allowanceOf(LINES_OF_PLAYER)
    }))
    const isInRate = player.reports.take(this.nowMs())
    const report = isInRate && decodeErrorReport(packet, utf8)
    if (!report) {
      metrics.refusals.inc({ scene: this.scene, kind: 'report' })
      const reason = `an error report that is ${isInRate ? 'malformed or too large' : 'over the rate limit'}`
      return log.refused({ address, reason, count: 1 })
    }
    this.count('player', report.count)
    const entry = this.admit('player', { ...report, address }, player.lines)
    if (!entry) return

    const { frames, bundle, isMapped } = await this.stacks.map(report.frames)
    const [context, message, ...places] = [report.context, report.message, ...frames].map(escapeControls)
    entry.label = labelOf(context, places)
    const text = formatSceneError({ context, message, frames: places, fatal: report.fatal })
    const note = isMapped ? '' : '\nThe server has no source map for this bundle. Give this line to "diorama stack".'
    log.logger.error(
      { event: 'player-error', ...entry.fields, count: report.count, bundle },
      '%s',
      `A player reports: ${text}${note}`
    )
  }

  /** Logs the counts, and forgets the errors: a new run or version must show that it still has them. */
  reset(): void {
    this.logCounts()
    for (const logged of Object.values(this.logged)) logged.clear()
  }

  private count(side: Side, count: number): void {
    this.options.metrics.errors.inc({ scene: this.scene, side }, count)
  }

  /** Returns an entry if the error is to have a line of its own. Any other is counted for a later line. */
  private admit(side: Side, error: CountedError, own?: Allowance): Logged | undefined {
    const { address, context, frames, count } = error
    const errorId = createHash('sha256').update(errorKeyOf(error)).digest('hex').slice(0, 12)
    const key = `${address} ${errorId}`
    const logged = this.logged[side]
    const isKnown = logged.has(key)
    const now = this.nowMs()
    if (!isKnown && !((own?.take(now) ?? true) && this.lines[side].take(now))) return void this.leaveOut(side, count)
    const entry = logged.use(key, () => ({
      fields: { side, address, errorId },
      label: labelOf(context, frames),
      repeats: 0
    }))
    if (!isKnown) return entry
    entry.repeats += count
    this.logCountsSoon()
  }

  private leaveOut(side: Side, count: number): void {
    this.leftOut[side] += count
    this.logCountsSoon()
  }

  private logCountsSoon(): void {
    this.countTimer ??= setTimeout(() => this.logCounts(), COUNT_INTERVAL_MS).unref()
  }

  private logCounts(): void {
    const { logger } = this.options.log
    clearTimeout(this.countTimer)
    this.countTimer = undefined
    for (const side of ['server', 'player'] as const) {
      const repeated = [...this.logged[side].values()].filter(({ repeats }) => repeats > 0)
      for (const [i, entry] of repeated.sort((a, b) => b.repeats - a.repeats).entries()) {
        const { fields, label, repeats: count } = entry
        if (i >= MAX_COUNT_LINES) this.leftOut[side] += count
        else
          logger.warn(
            { event: 'repeated', ...fields, count },
            'The error in %s happened again, %d times.',
            label,
            count
          )
        entry.repeats = 0
      }
      const count = this.leftOut[side]
      this.leftOut[side] = 0
      if (count > 0)
        logger.warn({ event: 'errors-left-out', side, count }, '%d errors were over the limits of the log.', count)
    }
  }
}

const labelOf = (context: string, [place]: string[]): string =>
  escapeControls(place ? `${context}, at ${place},` : context)
