import type { LogLine } from '@diorama/host'
import { cutText } from '@diorama/sandbox'
import { Meter } from '../../delivery/meter.js'

export const MAX_LINE_LENGTH = 8192
const MAX_LINES_PER_TICK = 100
/** All scenes share the server's output, so one that floods it would cost the others their lines. */
const LINES_PER_SECOND = 1000
const CHARACTERS_PER_SECOND = 512 * 1024

export interface ConsoleLine extends LogLine {
  /** The player whom the printing code was about, if that is known. */
  address?: string
}

/** What a scene has printed in this tick, within the limits on a server's log. */
export class SceneConsole {
  private lines: ConsoleLine[] = []
  private notice: string | undefined
  private readonly meter = new Meter(LINES_PER_SECOND, CHARACTERS_PER_SECOND, performance.now() / 1000)

  add({ level, text }: LogLine, address?: string): void {
    const length = Math.min(text.length, MAX_LINE_LENGTH)
    if (this.lines.length >= MAX_LINES_PER_TICK)
      this.notice = `Lines past ${MAX_LINES_PER_TICK} in one tick were left out.`
    else if (this.meter.take(1, length, performance.now() / 1000))
      this.lines.push({ level, text: cutText(text, length), address })
    else this.notice = `Lines past ${LINES_PER_SECOND} or ${CHARACTERS_PER_SECOND} characters a second were left out.`
  }

  take(): ConsoleLine[] {
    const { lines, notice } = this
    this.lines = []
    this.notice = undefined
    return notice ? [...lines, { level: 'warn', text: notice }] : lines
  }
}
