/** Reads a library's licence and its text, which must be passed on with the library's code. */
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export interface Library {
  name: string
  version?: string
  /** An SPDX expression, such as `MIT` or `(MIT OR CC0-1.0)`. */
  licence?: string
  text?: string
}

interface Manifest {
  name: string
  version: string
  license?: string | { type: string }
  /** Older packages list their licences here. */
  licenses?: { type: string }[]
}

const HERE = fileURLToPath(new URL('.', import.meta.url))

/** These packages hold compiled code under a licence that their package.json does not mention. */
const EMBEDDED_LICENCES: Record<string, string> = { 'mpg123-decoder': 'LGPL-2.1' }

/** The Apache License names no holder, so Diorama's own copy serves for every library under it. */
export const APACHE_TEXT = readFileSync(join(HERE, '../../LICENSE'), 'utf8')

export const withEmbedded = (name: string, licence: string | undefined): string | undefined =>
  licence && EMBEDDED_LICENCES[name] ? `${licence} AND ${EMBEDDED_LICENCES[name]}` : licence

function readMatching(folder: string, pattern: RegExp): string {
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && pattern.test(entry.name))
    .map(({ name }) => readFileSync(join(folder, name), 'utf8').trim())
    .join('\n\n')
}

/** A README that only names its licence does not count, so this looks for the words of the MIT licence's grant. */
function textInReadme(folder: string): string | undefined {
  const sections = readMatching(folder, /^readme/i).split(/^#+ .*$/m)
  return sections.find((section) => section.includes('Permission is hereby granted'))?.trim()
}

/** The folder `texts` has the standard text, with the holder's name, for libraries that publish none. */
function suppliedText(name: string, licence: string | undefined): string | undefined {
  const path = join(HERE, 'texts', `${name}.txt`)
  if (existsSync(path)) return readFileSync(path, 'utf8')
  return licence === 'Apache-2.0' ? APACHE_TEXT : undefined
}

export function readLibrary(folder: string): Library {
  const { name, version, license, licenses }: Manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
  const declared = typeof license === 'object' ? license.type : license
  const licence = withEmbedded(name, declared ?? licenses?.map(({ type }) => type).join(' OR '))
  const text = readMatching(folder, /^(licen[cs]e|copying)/i) || textInReadme(folder) || suppliedText(name, licence)
  const notice = readMatching(folder, /^notice/i)
  return { name, version, licence, text: text && `${text.trim()}\n\n${notice}`.trim() }
}

/** The contents of a `licences.txt`. */
export function licenceTexts(libraries: Library[]): string {
  const entries = libraries.map(
    ({ name, version, licence, text = '' }) => `=== ${name}${version ? ` ${version}` : ''} (${licence})\n\n${text}\n`
  )
  return [...new Set(entries)].sort().join('\n')
}
