/** Writes a report for a terminal. All of a scene's text goes through `plainText`. */
import { counted } from '../commands/run-report.js'
import { formatBytes, plainText } from '../deploy/terminal.js'
import { type Budget, formatAmount } from './budgets.js'
import { type Finding, SEVERITIES } from './finding.js'
import type { Report } from './report.js'
import { capitalised } from './words.js'

const MOST_OF_A_CODE = 5
const MOST_COSTS = 3

function findingLines({ code, severity, message, remedy }: Finding): string[] {
  // Only the bundler's complaint has lines of its own, which quote the code.
  const [first, ...rest] = code === 'build-failed' ? message.split('\n') : [message]
  const indented = rest.map((line) => /^ */.exec(line)![0] + plainText(line))
  return [`${severity}[${code}]: ${plainText(first)}`, ...indented, `  ${plainText(remedy)}`]
}

/** By labels such as `warning[large-texture]`. */
export function groupsOf(findings: Finding[]): Map<string, Finding[]> {
  const groups = new Map<string, Finding[]>()
  for (const finding of findings) {
    const label = `${finding.severity}[${finding.code}]`
    if (!groups.get(label)?.push(finding)) groups.set(label, [finding])
  }
  return groups
}

function findingsLines(findings: Finding[], mostOfCode: number): string[] {
  return [...groupsOf(findings)].flatMap(([label, group]) => [
    ...group.slice(0, mostOfCode).flatMap(findingLines),
    ...(group.length > mostOfCode
      ? [`${label}: and ${group.length - mostOfCode} more, which "diorama check --all" lists.`]
      : [])
  ])
}

function budgetLines(budgets: Budget[]): string[] {
  const rows = budgets.map((budget) => {
    const { kind, used, parcelLimit, mobileSoftLimit, heaviest } = budget
    const amounts = [used, parcelLimit, mobileSoftLimit].map((each) =>
      each === undefined ? '' : formatAmount(budget, each)
    )
    const [first] = heaviest
    return [
      capitalised(kind),
      ...amounts,
      first ? `${plainText(first.name)} (${formatAmount(budget, first.used)})` : ''
    ]
  })
  return [['', 'Scene', 'Parcels', 'Mobile', 'Heaviest'], ...rows].map(([kind, ...cells]) =>
    `${kind.padEnd(10)}${cells.map((cell, i) => (i < 3 ? cell.padStart(11) : `  ${cell}`)).join('')}`.trimEnd()
  )
}

function costLines({ bundle, systems }: Report): string[] {
  const sources = bundle.sources
    .slice(0, MOST_COSTS)
    .map(({ name, bytes }) => `${plainText(name)} ${formatBytes(bytes)}`)
  const times = systems.slice(0, MOST_COSTS).map(({ name, meanMs }) => `${plainText(name)} ${meanMs.toFixed(2)} ms`)
  return [
    `Bundle: ${formatBytes(bundle.bytes)}, with ${sources.join(', ')}.`,
    ...(times.length > 0 ? [`Costliest in a tick: ${times.join(', ')}.`] : [])
  ]
}

/** Such as `1 error, 2 warnings, 0 notes`. */
export function tallyOf({ findings, silenced }: Report): string {
  const counts = SEVERITIES.map((severity) =>
    counted(findings.filter((each) => each.severity === severity).length, severity)
  )
  return [...counts, ...(silenced > 0 ? [`${silenced} silenced`] : [])].join(', ')
}

export function summaryOf(report: Report, listsAll = false): string {
  const { findings, budgets, ticks } = report
  const parts = [
    findingsLines(findings, listsAll ? Infinity : MOST_OF_A_CODE),
    ...(budgets.length > 0 ? [budgetLines(budgets), costLines(report)] : []),
    [`Checked ${counted(ticks, 'tick')} of the release: ${tallyOf(report)}.`]
  ]
  return parts.flatMap((lines) => (lines.length > 0 ? lines.join('\n') : [])).join('\n\n')
}
