/** Writes reports as one HTML page. It has no script, and its policy lets it load nothing. */
import { CHECK_PAGE_START } from '@diorama/build'
import { formatBytes } from '../../deploy/terminal.js'
import { type Budget, formatAmount } from '../budgets.js'
import type { Finding } from '../finding.js'
import type { Report } from '../report.js'
import { groupsOf, tallyOf } from '../summary.js'
import { capitalised, listed } from '../words.js'
import { type Markup, markup } from './markup.js'

export interface Section {
  title: string
  report: Report
  pictures: Markup[]
}

const MOST_ROWS = 20

const STYLE = markup`
:root { color-scheme: light dark; --error: #d1242f; --warning: #b7791f; --note: #57789c; --line: #8885 }
body { font: 16px/1.5 system-ui, sans-serif; max-width: 64rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
table { border-collapse: collapse; width: 100% }
th, td { text-align: left; padding: .3rem .6rem; border-bottom: 1px solid var(--line); vertical-align: top }
th, td:not(:last-child) { white-space: nowrap }
summary { cursor: pointer; padding: .3rem 0; font-weight: 600 }
li { margin: .5rem 0; white-space: pre-wrap }
li small { display: block; font-size: inherit; opacity: .7 }
.error { color: var(--error) } .warning { color: var(--warning) } .note { color: var(--note) }
.pictures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(24rem, 100%), 1fr)); gap: 1rem }
figure { margin: 0 } figcaption { font-size: .85rem; opacity: .7 }
img, svg { width: 100%; aspect-ratio: 16 / 9; object-fit: contain; border: 1px solid var(--line) }
rect { vector-effect: non-scaling-stroke } circle { fill: #1a7f37 } text { font-size: 22px; fill: currentColor }
.ground { fill: #8882; stroke: #888 } .cover { fill: #0007 }
.thing { fill: #57789c22; stroke: var(--note) } .faulty { fill: #d1242f44; stroke: var(--error) }
`

function table(header: string[], rows: (string | Markup)[][]): Markup {
  const body = rows.map((cells) => markup`<tr>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`)
  return markup`<table><tr>${header.map((title) => markup`<th>${title}</th>`)}</tr>\n${body}</table>`
}

function findingsList(findings: Finding[]): Markup[] {
  return Array.from(groupsOf(findings), ([label, group]) => {
    const [{ severity }] = group
    const items = group.map(({ message, remedy }) => markup`<li>${message}<small>${remedy}</small></li>\n`)
    return markup`<details${severity !== 'note' && markup` open`}><summary class="${severity}">${label}: ${group.length}</summary><ul>${items}</ul></details>\n`
  })
}

function budgetRow(budget: Budget): (string | Markup)[] {
  const { kind, used, parcelLimit, mobileSoftLimit, mobileHardLimit, heaviest } = budget
  const share = used / Math.min(parcelLimit ?? Infinity, mobileSoftLimit)
  const amount = (value?: number): string => (value === undefined ? '' : formatAmount(budget, value))
  return [
    capitalised(kind),
    markup`<meter value="${share}" max="1.01" high="1" optimum="0"></meter> ${amount(used)}`,
    amount(parcelLimit),
    `${amount(mobileSoftLimit)} / ${amount(mobileHardLimit)}`,
    listed(heaviest.slice(0, 3).map(({ name, used }) => `${name} (${amount(used)})`))
  ]
}

function measurements({ budgets, bundle, systems }: Report): Markup {
  const sources = bundle.sources.slice(0, MOST_ROWS).map(({ name, bytes }) => [formatBytes(bytes), name])
  const times = systems
    .slice(0, MOST_ROWS)
    .map(({ name, meanMs, worstMs }) => [meanMs.toFixed(2), worstMs.toFixed(2), name])
  return markup`<h2>Budgets</h2>
${table(['', 'Scene', 'Parcels', 'Mobile, soft / hard', 'Heaviest'], budgets.map(budgetRow))}
<h2>The bundle, of ${formatBytes(bundle.bytes)}</h2>
${table(['Size', 'Source'], sources)}
<h2>Systems</h2>
${table(['ms a tick', 'Worst', 'System'], times)}`
}

const section = ({ title, report, pictures }: Section): Markup => markup`<section>
<h1>${title}</h1>
<p>${tallyOf(report)}.</p>
<div class="pictures">${pictures}</div>
${report.findings.length > 0 && markup`<h2>Findings</h2>\n${findingsList(report.findings)}`}
${report.budgets.length > 0 && measurements(report)}
</section>
`

export function pageOf(sections: Section[]): string {
  const rest = markup`
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width">
<title>Check of ${listed(sections.map(({ title }) => title))}</title>
<style>${STYLE}</style>
${sections.map(section)}</html>
`
  return CHECK_PAGE_START + rest.source
}
