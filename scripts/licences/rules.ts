/** Which licences Diorama may pass on, and what each way of shipping a library asks for. */
import type { Library } from './library.js'

export interface Shipment {
  /** The libraries whose code or typings Diorama passes on itself, by where they are: "in the preview", for example. */
  included: Record<string, Library[]>
  /** The libraries that npm fetches for the user, unchanged. */
  installed: Library[]
  /** The text of NOTICE. */
  notice: string
}

/** These licences ask only that their text and notices go with the code. */
const PERMISSIVE = ['0BSD', 'Apache-2.0', 'BlueOak-1.0.0', 'BSD-2-Clause', 'BSD-3-Clause', 'CC0-1.0', 'ISC', 'MIT']

/** These licences ask more of whoever passes the library on. Only npm may bring such a library, and NOTICE names it. */
const INSTALLED_ONLY = ['CC-BY-4.0', 'LGPL-2.1', 'LGPL-3.0', 'LGPL-3.0-or-later']

/** An item of the list in NOTICE, such as `  - eth-connect (LGPL-3.0)`. */
const NOTICE_ITEM = /(?<=^ {2}- )\S+ \(.+\)(?=:|$)/gm

/** Whether an SPDX expression can be met with these licences alone. */
function isMetBy(expression: string, allowed: string[]): boolean {
  const group = /\(([^()]*)\)/.exec(expression)
  if (group) return isMetBy(expression.replace(group[0], isMetBy(group[1], allowed) ? allowed[0] : 'unmet'), allowed)
  return expression.split(' OR ').some((choice) => choice.split(' AND ').every((id) => allowed.includes(id.trim())))
}

function objection({ name, licence }: Library, place: string, allowed: string[]): string | undefined {
  if (!licence) return `${name}, ${place}, states no licence. Use another library.`
  if (isMetBy(licence, allowed)) return
  return `${name}, ${place}, is under ${licence}, which is not allowed there. Use another library, or read the licence and list it in scripts/licences/rules.ts.`
}

function missingText({ name, text }: Library, place: string): string | undefined {
  if (text) return
  return `${name}, ${place}, has no licence text to ship with. Put the text in scripts/licences/texts/${name}.txt.`
}

function noticeProblems({ installed, notice }: Shipment): string[] {
  const due = installed
    .filter(({ licence }) => licence && !isMetBy(licence, PERMISSIVE))
    .map(({ name, licence }) => `${name} (${licence})`)
  const listed: string[] = notice.match(NOTICE_ITEM) ?? []
  return [
    ...due.filter((item) => !listed.includes(item)).map((item) => `NOTICE lacks "  - ${item}". Add that line.`),
    ...listed
      .filter((item) => !due.includes(item))
      .map((item) => `NOTICE lists ${item}, which an install does not bring. Remove that line.`)
  ]
}

export function licenceProblems(shipment: Shipment): string[] {
  const problems = [
    ...Object.entries(shipment.included).flatMap(([place, libraries]) =>
      libraries.map((library) => objection(library, place, PERMISSIVE) ?? missingText(library, place))
    ),
    ...shipment.installed.map((library) => objection(library, 'in an install', [...PERMISSIVE, ...INSTALLED_ONLY])),
    ...noticeProblems(shipment)
  ]
  return [...new Set(problems)].filter((problem) => problem !== undefined)
}
