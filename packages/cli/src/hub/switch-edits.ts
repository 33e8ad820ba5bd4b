/** The changes that a switch makes to a project's own text files, each with the change that undoes it. */
import { isObject, type JsonObject } from '@diorama/build'
import ignore from 'ignore'
import { parse } from 'jsonc-parser'
import { withValue } from '../json-edits.js'
import type { Tarball } from './tarballs.js'

const SECTIONS = ['devDependencies', 'dependencies', 'optionalDependencies']
/** Diorama under its own name would be a second copy beside `@dcl/sdk`. */
const PACKAGES = ['@dcl/sdk', '@dcl/sdk-commands', 'diorama-sdk']

const sectionOf = (text: string, section: string): JsonObject => {
  const value: unknown = Object(parse(text))[section]
  return isObject(value) ? value : {}
}

function withDependency(text: string, section: string, name: string, range: unknown): string {
  return sectionOf(text, section)[name] === range ? text : withValue(text, [section, name], range)
}

export function switchedManifest(text: string, tarballs: Pick<Tarball, 'name' | 'path'>[]): string {
  const home = SECTIONS.find((section) => '@dcl/sdk' in sectionOf(text, section)) ?? SECTIONS[0]
  for (const section of SECTIONS)
    for (const name of PACKAGES) {
      const tarball = section === home ? tarballs.find((each) => each.name === name) : undefined
      text = withDependency(text, section, name, tarball && `file:${tarball.path}`)
    }
  return text
}

const isOwnTarball = (range: unknown): boolean => String(range).startsWith('file:vendor/diorama-as-')

export const namesOwnTarball = (text: string): boolean =>
  SECTIONS.some((section) => Object.values(sectionOf(text, section)).some(isOwnTarball))

/** A package that the author has given another version since keeps that. */
export function restoredManifest(text: string, original: string): string {
  const untouched = PACKAGES.filter((name) =>
    SECTIONS.every((section) => !(name in sectionOf(text, section)) || isOwnTarball(sectionOf(text, section)[name]))
  )
  for (const section of SECTIONS) {
    for (const name of untouched) text = withDependency(text, section, name, sectionOf(original, section)[name])
    const isNew = !(section in Object(parse(original))) && section in Object(parse(text))
    if (isNew && Object.keys(sectionOf(text, section)).length === 0) text = withValue(text, [section], undefined)
  }
  return text
}

/** Says how the packages of two manifests differ, a line for each. */
export function describeManifestChanges(before: string, after: string): string[] {
  const rangeIn = (text: string, name: string): unknown =>
    SECTIONS.map((section) => sectionOf(text, section)[name]).find(Boolean) ?? 'not listed'
  return PACKAGES.flatMap((name) => {
    const [from, to] = [rangeIn(before, name), rangeIn(after, name)]
    return from === to ? [] : `package.json: ${name} was ${from}, and is now ${to}.`
  })
}

const OWN_TYPES = /(?<=["/])diorama-sdk(?=\/types\/)/g

export const switchedTsconfig = (text: string): string => text.replace(OWN_TYPES, '@dcl/sdk')

export const restoredTsconfig = (text: string, original: string): string =>
  switchedTsconfig(original) === original ? text : text.replace(/(?<=["/])@dcl\/sdk(?=\/types\/)/g, 'diorama-sdk')

const KEPT_IN_GIT = [
  '# Another machine installs Diorama from these files.',
  '!/vendor/',
  '!/vendor/diorama-as-*.tgz',
  '!/vendor/.diorama-switch.json'
]

export function switchedGitignore(text: string, paths: string[]): string {
  const rules = ignore().add(text.split(/\r\n?|\n/))
  if (!paths.some((path) => rules.ignores(path))) return text
  // Bringing the folder back must not bring back what else it holds.
  const lines = rules.ignores('vendor/') ? KEPT_IN_GIT.toSpliced(2, 0, '/vendor/*') : KEPT_IN_GIT
  const newline = text.includes('\r\n') ? '\r\n' : '\n'
  return text + newline + lines.map((line) => line + newline).join('')
}

export const restoredGitignore = (text: string): string =>
  text.replace(/\r?\n# Another machine installs Diorama[^]*?\.diorama-switch\.json\r?\n/, '')
