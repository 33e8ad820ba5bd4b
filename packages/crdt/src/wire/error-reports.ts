/** How a player's uncaught errors travel to the scene's own server: as a `PacketKind.ErrorReport`, and then JSON. */
import { Allowance } from './allowance.js'
import { isText, shape } from './checks.js'
import type { Utf8 } from './frames.js'
import { PacketKind } from './packets.js'

export interface ErrorReport {
  /** What was running, such as `system "spin"`. */
  context: string
  message: string
  /** The stack, innermost first. A player who has no source map gives places as `SCRIPT:LINE:COLUMN`, by `scriptNameOf`. */
  frames: string[]
  /** Whether the player's scene has ended because of it. */
  fatal: boolean
  /** How often it has happened since it was last reported. */
  count: number
}

const MAX_MESSAGE_LENGTH = 1000
const MAX_LABEL_LENGTH = 200
const MAX_FRAMES = 10
const MAX_COUNT = 1000
/** The longest texts above fit, even if JSON writes each character as six. */
const MAX_PACKET_BYTES = 20 * 1024
const MAX_KEPT_ERRORS = 50
const BURST = 10
const REPORTS_PER_SECOND = 1

/** Both ends cut a report, since a server cannot count on the player's end to have done so. */
const withinLimits = ({ context, message, frames, fatal, count }: ErrorReport): ErrorReport => ({
  context: context.slice(0, MAX_LABEL_LENGTH),
  message: message.slice(0, MAX_MESSAGE_LENGTH),
  frames: frames.slice(0, MAX_FRAMES).map((frame) => frame.slice(0, MAX_LABEL_LENGTH)),
  fatal: fatal === true,
  count: Math.min(count, MAX_COUNT)
})

/** Errors count as the same when they have one place and one message, whatever numbers and addresses that holds. */
export const errorKeyOf = ({ context, message, frames, fatal }: Omit<ErrorReport, 'count'>): string =>
  [fatal, context, ...frames, message.replace(/\w*\d\w*/g, '')].join()

/** Nothing if the packet is malformed or too large. */
export function decodeErrorReport(packet: Uint8Array, utf8: Pick<Utf8, 'decode'>): ErrorReport | undefined {
  const isReport = shape({
    context: isText,
    message: isText,
    frames: (frames) => Array.isArray(frames) && frames.every(isText),
    count: (count) => Number.isInteger(count) && (count as number) > 0
  })
  try {
    const report = packet.length <= MAX_PACKET_BYTES && JSON.parse(utf8.decode(packet.subarray(1)))
    return isReport(report) ? withinLimits(report) : undefined
  } catch {
    return
  }
}

/** Holds a player's errors until there is a connection, counts those that repeat, and paces them. */
export class ErrorOutbox {
  /** Each has the count that is still to be sent. The one that was sent longest ago comes first. */
  private readonly reports = new Map<string, ErrorReport & { wasSent?: boolean }>()
  private readonly allowance = new Allowance(BURST, REPORTS_PER_SECOND)

  constructor(private readonly utf8: Pick<Utf8, 'encode'>) {}

  /** Whether there is an error of which the server has not heard at all. */
  get hasNews(): boolean {
    return [...this.reports.values()].some(({ wasSent }) => !wasSent)
  }

  add(error: Omit<ErrorReport, 'count'>): void {
    const { reports } = this
    const report = withinLimits({ ...error, count: 1 })
    const key = errorKeyOf(report)
    const known = reports.get(key)
    if (known) return void known.count++
    // The first errors often cause the later ones, so an unsent one never makes way.
    for (const [other, { wasSent }] of reports) if (wasSent && reports.size >= MAX_KEPT_ERRORS) reports.delete(other)
    if (reports.size < MAX_KEPT_ERRORS || report.fatal) reports.set(key, report)
  }

  /** The packets to send now. Repeats wait for a full allowance, so that they never delay news, unless this `isLast`. */
  take(nowMs: number, isLast = false): Uint8Array[] {
    const { reports, allowance } = this
    const packets: Uint8Array[] = []
    if (reports.size === 0) return packets
    const due = [...reports].filter(([, { count }]) => count > 0)
    const rankOf = ({ fatal, wasSent }: (typeof due)[0][1]): number => (fatal ? 0 : wasSent ? 2 : 1)
    for (const [key, report] of due.sort((a, b) => rankOf(a[1]) - rankOf(b[1]))) {
      if (!allowance.take(nowMs, report.wasSent && !isLast ? BURST : 1)) break
      const sent = withinLimits(report)
      const json = this.utf8.encode(JSON.stringify(sent))
      const packet = new Uint8Array(1 + json.length)
      packet[0] = PacketKind.ErrorReport
      packet.set(json, 1)
      packets.push(packet)
      reports.delete(key)
      reports.set(key, { ...report, count: report.count - sent.count, wasSent: true })
    }
    return packets
  }
}
