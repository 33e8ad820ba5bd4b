import { createHash, randomUUID } from 'node:crypto'
import { Allowance } from '@diorama/crdt'
import { escapeControls } from '@diorama/host'
import { type DestinationStream, type Logger, pino } from 'pino'
import type { Refusal } from '../../delivery/connections.js'
import type { SceneSource } from '../../scene-source.js'
import { RecentMap } from './recent-map.js'
import type { ConsoleLine } from './scene-console.js'

const KEPT_LINES = 200
/** A cheater must not be able to fill the disk, so a player's refusals of one kind share a line for this long. */
const REFUSAL_INTERVAL_MS = 10_000
const MAX_REMEMBERED_REFUSALS = 1000
/** Addresses cost nothing, so all players together have a limit too. */
const REFUSAL_LINES = { burst: 100, perSecond: 10 }

/** `fields` gives what each line carries besides its own. */
export function createLogger(destination: DestinationStream, base: object = {}, fields = (): object => ({})): Logger {
  const formatters = { level: (level: string) => ({ level }) }
  return pino({ base, formatters, mixin: fields, timestamp: pino.stdTimeFunctions.isoTime }, destination)
}

const folderVersions = new WeakMap<SceneSource, string>()

/** A scene that is served from a folder has no published version, so the hash of its code stands for one. */
function versionOf(source: SceneSource): string {
  if (source.version) return source.version
  if (!folderVersions.has(source))
    folderVersions.set(source, createHash('sha256').update(source.bundle.code).digest('hex').slice(0, 12))
  return folderVersions.get(source)!
}

export interface Follower {
  write(line: string): void
  /** The scene has stopped for good. */
  end(): void
}

/** One scene's lines of JSON. They go to the server's output, and to whoever may read them remotely. */
export class SceneLog {
  readonly logger: Logger
  /** Gives the source that the scene runs now, whose version each line carries. */
  currentSource: () => SceneSource | undefined = () => undefined
  private readonly recent: string[] = []
  readonly followers = new Set<Follower>()
  /** With the number of lines so far, it names a place in this log and in no other. */
  private readonly id = randomUUID()
  private lineCount = 0
  private readonly refusals = new RecentMap<{ loggedAt: number; count: number }>(MAX_REMEMBERED_REFUSALS)
  private readonly refusalLines = new Allowance(REFUSAL_LINES.burst, REFUSAL_LINES.perSecond)

  constructor(scene: string, output: DestinationStream) {
    const write = (json: string): void => {
      // JSON leaves some characters as they are that a terminal obeys.
      const line = `${escapeControls(json.trimEnd())}\n`
      output.write(line)
      if (this.recent.push(line) > KEPT_LINES) this.recent.shift()
      this.lineCount++
      for (const follower of this.followers) follower.write(line)
    }
    this.logger = createLogger({ write }, { scene }, () => {
      const source = this.currentSource()
      return { version: source && versionOf(source) }
    })
  }

  /** The kept lines from a position on, and the position of the first. For one in another log, that is all of them. */
  recentFrom(position: string): { position: string; lines: string[] } {
    const [id, wanted] = position.split(':')
    const oldest = this.lineCount - this.recent.length
    const first = id === this.id ? Math.min(Math.max(Math.floor(Number(wanted)) || 0, oldest), this.lineCount) : oldest
    return { position: `${this.id}:${first}`, lines: this.recent.slice(first - oldest) }
  }

  endFollowers(): void {
    for (const follower of this.followers) follower.end()
  }

  printed({ level, text, address }: ConsoleLine): void {
    this.logger[level === 'warn' || level === 'error' ? level : 'info']({ event: 'console', address }, '%s', text)
  }

  refused({ address, reason, count }: Pick<Refusal, 'address' | 'reason' | 'count'>): void {
    this.logSeldom('refused', address, `Refused ${reason}.`, count)
  }

  /** A player who has proven their address gets no seat. They will try again, so this is limited as refusals are. */
  turnedAway(address: string, reason: string): void {
    this.logSeldom('turned-away', address, `A player was turned away: ${reason}.`, 1)
  }

  private logSeldom(event: string, address: string, text: string, count: number): void {
    const now = performance.now()
    const entry = this.refusals.use(`${address} ${text}`, () => ({ loggedAt: -Infinity, count: 0 }))
    entry.count += count
    if (now - entry.loggedAt < REFUSAL_INTERVAL_MS || !this.refusalLines.take(now)) return
    this.logger.warn({ event, address, count: entry.count }, '%s', text)
    Object.assign(entry, { loggedAt: now, count: 0 })
  }
}
