/** What a failed test's scenes had said, which often holds the cause. */
import type { Diagnostic } from '@diorama/world'
import type { LogLine } from '@diorama/host'

/** What the report reads of a player's scene, or of the server's. */
export interface Reported {
  readonly title: string
  readonly logs: readonly LogLine[]
  readonly diagnostics: readonly Diagnostic[]
}

const MAX_LINES = 20
const MAX_WARNINGS = 10
const MAX_LINE_LENGTH = 1000

function lastOf<Item>(items: readonly Item[], most: number, what: string, show: (item: Item) => string): string[] {
  const left = items.length > most ? [`(${items.length - most} earlier ${what})`] : []
  const cut = (text: string): string => (text.length > MAX_LINE_LENGTH ? `${text.slice(0, MAX_LINE_LENGTH)}…` : text)
  return [...left, ...items.slice(-most).map((item) => cut(show(item)))]
}

function reportOf({ title, logs, diagnostics }: Reported): string[] {
  const lines = [
    ...lastOf(logs, MAX_LINES, 'lines', ({ level, text }) => (level === 'log' ? text : `${level}: ${text}`)),
    ...lastOf(diagnostics, MAX_WARNINGS, 'warnings', ({ code, message }) => `warning[${code}]: ${message}`)
  ]
  // Without the bar, jest would take a logged stack for the test's own, and drop it.
  return lines.length > 0 ? [`${title}:\n${lines.join('\n').replace(/^/gm, '  | ')}`] : []
}

export class FailureReport {
  /** The scenes that the running test has loaded or advanced, and those that were loaded outside any test. */
  private ofTest: Set<Reported> | undefined
  private readonly shared = new Set<Reported>()

  use(scene: Reported): void {
    const scenes = this.ofTest ?? this.shared
    scenes.add(scene)
  }

  beginTest(): void {
    this.ofTest = new Set()
  }

  /** Gives the report of the test that has ended, which is empty if its scenes said nothing. */
  endTest(): string {
    const scenes = this.ofTest?.size ? this.ofTest : this.shared
    this.ofTest = undefined
    const parts = [...scenes].flatMap(reportOf)
    return parts.length > 0 ? ['The last console lines and warnings', ...parts].join('\n\n') : ''
  }
}
