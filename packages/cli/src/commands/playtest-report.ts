/** Puts what a playtest found into words. All of a scene's text passes through `plainText`. */
import type { Finding, PlaytestReport } from '@diorama/testing/playtest'
import { plainText } from '../deploy/terminal.js'

const MAX_FRAMES = 3
const MAX_LISTED = 8
const MAX_RANGES = 6

const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`

export function findingText({ code, message, frames, steps }: Finding, test: string | undefined): string {
  return [
    `error[${code}]: ${plainText(message)}`,
    ...frames.slice(0, MAX_FRAMES).map((frame) => `    at ${plainText(frame)}`),
    ...steps.map((step, i) => `  ${i + 1}. ${plainText(step)}.`),
    ...(test ? [`  This test fails until it is fixed: diorama test ${test}`] : []),
    ''
  ].join('\n')
}

function listed(heading: string, items: string[]): string[] {
  const more = items.length > MAX_LISTED ? [`and ${items.length - MAX_LISTED} more, which --json lists`] : []
  return items.length === 0
    ? []
    : [heading, ...[...items.slice(0, MAX_LISTED), ...more].map((item) => `  ${plainText(item)}`), '']
}

/** Such as `4-7, 12`. */
function rangesOf(lines: number[]): string {
  const ranges: number[][] = []
  for (const line of lines) {
    const last = ranges.at(-1)
    if (last && line === last.at(-1)! + 1) last[1] = line
    else ranges.push([line])
  }
  const shown = ranges.slice(0, MAX_RANGES).map((range) => range.join('-'))
  return shown.join(', ') + (ranges.length > MAX_RANGES ? ', …' : '')
}

export function summaryText(report: PlaytestReport, seed: number): string {
  const { findings, notReached, offline, actions, rounds, playedSeconds, coverage } = report
  const lines = coverage.reduce((sum, file) => sum + file.lines, 0)
  const covered = coverage.reduce((sum, { missed }) => sum - missed.length, lines)
  const gaps = coverage.filter(({ missed }) => missed.length > 0).sort((a, b) => b.missed.length - a.missed.length)
  return [
    ...listed('Not reached, though a player may find a way:', notReached),
    ...listed('Left out, since it may come only of being offline:', offline),
    ...listed(
      'Lines that never ran:',
      gaps.map(({ file, missed }) => `${file}: ${rangesOf(missed)}`)
    ),
    `${findings.length === 0 ? 'No findings' : counted(findings.length, 'finding')} in ${counted(actions, 'action')}, ${counted(rounds, 'round')} and ${counted(playedSeconds, 'second')} of play, with seed ${seed}.`,
    `Covered ${covered} of ${counted(lines, 'line')} (${lines === 0 ? 100 : Math.floor((covered / lines) * 100)}%).`
  ].join('\n')
}
