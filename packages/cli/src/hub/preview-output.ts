/** What the Creator Hub reads in the output of `start`. It waits for these texts with no time limit. */
import type { LogLine } from '@diorama/host'

export const READY_LINE = 'Preview server is now running.'

/** The Hub looks for this in the piece of output that has the link, and then offers to install the explorer. */
export const noExplorerLine = (reason: string): string =>
  `Decentraland Desktop Client failed with: ${reason}. Install it from https://decentraland.org/download.`

/** The Hub takes this word for a failed preview, and shows what follows it. */
export const failureText = (reason: string): string => `error: ${reason}`

export const webExplorerLink = (realm: string, position: string): string =>
  `https://decentraland.org/bevy-web/?preview=true&realm=${realm}&position=${position}`

/** Long enough for the Hub to have read the link, which comes through another pipe than errors do. */
const HOLD_MS = 500

/**
 * Until it has the link, the Hub takes any `error:` for a failure, even in a line of source that a warning quotes. So lines
 * are held back until then.
 */
export class HeldOutput {
  private held: LogLine[] | undefined = []

  constructor(private readonly write: (line: LogLine) => void) {}

  get errors(): string {
    return (this.held ?? []).flatMap(({ level, text }) => (level === 'error' ? text : [])).join('\n')
  }

  readonly print = (line: LogLine): void => void (this.held ? this.held.push(line) : this.write(line))

  release(): void {
    setTimeout(() => {
      this.held?.forEach(this.write)
      this.held = undefined
    }, HOLD_MS)
  }
}
