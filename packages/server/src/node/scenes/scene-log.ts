import { randomUUID } from 'node:crypto'
import { type DestinationStream, type Logger, pino } from 'pino'
import type { Refusal } from '../../delivery/connections.js'

const KEPT_LINES = 200
/** A cheater must not be able to fill the disk, so refusals of one kind share a line for this long. */
const REFUSAL_INTERVAL_MS = 10_000
const MAX_REASONS = 100

export function createLogger(destination: DestinationStream, base: object = {}): Logger {
  const formatters = { level: (level: string) => ({ level }) }
  return pino({ base, formatters, timestamp: pino.stdTimeFunctions.isoTime }, destination)
}

export interface Follower {
  write(line: string): void
  /** The scene has stopped for good. */
  end(): void
}

/** One scene's lines of JSON. They go to the server's output, and to whoever may read them remotely. */
export class SceneLog {
  readonly logger: Logger
  private readonly recent: string[] = []
  readonly followers = new Set<Follower>()
  /** With the number of lines so far, it names a place in this log and in no other. */
  private readonly id = randomUUID()
  private lineCount = 0
  private readonly refusals = new Map<string, { loggedAt: number; count: number }>()

  constructor(scene: string, output: DestinationStream) {
    const write = (line: string): void => {
      output.write(line)
      if (this.recent.push(line) > KEPT_LINES) this.recent.shift()
      this.lineCount++
      for (const follower of this.followers) follower.write(line)
    }
    this.logger = createLogger({ write }, { scene })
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

  refused({ address, reason, count }: Refusal): void {
    const { refusals } = this
    const now = performance.now()
    const entry = refusals.get(reason) ?? { loggedAt: -Infinity, count: 0 }
    entry.count += count
    if (now - entry.loggedAt < REFUSAL_INTERVAL_MS) return
    this.logger.warn({ event: 'refused', address, count: entry.count }, 'Refused %s.', reason)
    if (refusals.size >= MAX_REASONS) refusals.clear()
    refusals.set(reason, { loggedAt: now, count: 0 })
  }
}
