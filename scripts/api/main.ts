/** Writes api.txt, the record of what users' programs can rely on. With `--check`, it fails if the file is outdated. */
import { readFileSync, writeFileSync } from 'node:fs'
import { PacketKind, Closure, PROTOCOL, FRAME_TYPES } from '@diorama/crdt'
import { LEGACY_MODULES, SUBPATHS } from '@diorama/build'
import { ROUTES } from '@diorama/server/serve'
import type { Command } from 'commander'
import { program } from '../../packages/cli/dist/program.js'
import { EXPLORER_ROUTES } from '../../packages/preview/dist/node/explorer-routes.js'
import { DeclarationFiles, fileOf } from './declarations.js'

const FILE = 'api.txt'
const MAX_SHOWN = 40

const ENTRIES: [name: string, specifier: string][] = [
  ['diorama-sdk', '@diorama/sdk'],
  ['diorama-sdk/test', '@diorama/testing'],
  ['diorama-sdk/client', '@diorama/server/bot'],
  ['diorama-sdk/ecs-components', '@diorama/sdk/ecs-components'],
  ['~sdk/script-utils', '@diorama/sdk/editor/scripts'],
  ...Array.from(SUBPATHS, ([subpath, module]): [string, string] => [
    `diorama-sdk/${subpath}`,
    `@diorama/sdk/${module}`
  ]),
  ...Array.from(LEGACY_MODULES, ([name, module]): [string, string] => [name, `./packages/legacy/dist/${module}.js`])
]

function usageOf(command: Command, parent = ''): string[] {
  const name = `${parent}${[command.name(), ...command.aliases()].join('|')} `
  const parameters = command.registeredArguments.map((each) => `<${each.argChoices?.join('|') ?? each.name()}>`)
  const flags = command.options.map(
    ({ flags, defaultValue }) => `    ${flags}${defaultValue === undefined ? '' : ` = ${defaultValue}`}`
  )
  return [(name + parameters.join(' ')).trimEnd(), ...flags, ...command.commands.flatMap((each) => usageOf(each, name))]
}

const block = (title: string, lines: string[]): string =>
  [`${title} {`, ...lines.map((line) => `    ${line}`), '}'].join('\n')

function wireProtocol(): string[] {
  const numbered = (entries: [name: string, number: unknown][]): string[] =>
    entries.flatMap(([name, number]) => (typeof number === 'number' ? `${name} = ${number}` : []))
  return [
    block(`close codes of the wire protocol ${PROTOCOL}`, numbered(Object.entries(Closure))),
    block(`frames of the wire protocol ${PROTOCOL}`, numbered(FRAME_TYPES.map((name, number) => [name, number]))),
    block(`packets of the wire protocol ${PROTOCOL}`, numbered(Object.entries(PacketKind)))
  ]
}

function report(): string {
  const files = new DeclarationFiles()
  const [texts, seen] = [new Set<string>(), new Set<string>()]
  const modules = ENTRIES.flatMap(([name, specifier]) => {
    const file = fileOf(specifier)
    files.collect({ file, name: '*' }, texts, seen)
    return [name, ...[...files.exportsOf(file).keys()].sort().map((each) => `    ${each}`)]
  })
  const nameIn = (text: string): string => text.replace(/^((abstract|const) )?\w+ (?=\w)/, '')
  const declarations = [...texts].sort((a, b) => (nameIn(a) + a < nameIn(b) + b ? -1 : 1))
  const served = [
    block(
      'routes of a server',
      ROUTES.map(([form]) => form)
    ),
    block(
      'routes of a preview',
      EXPLORER_ROUTES.map(([form]) => form)
    ),
    ...wireProtocol()
  ]
  const sections = { Commands: usageOf(program), Modules: modules, Declarations: [...declarations, ...served] }
  const body = Object.entries(sections).map(([title, lines]) => `# ${title}\n\n${lines.join('\n')}\n`)
  return ['Written by "npm run api". A line that goes or changes may break a program of a user.\n', ...body].join('\n')
}

const text = report()
if (!process.argv.includes('--check')) writeFileSync(FILE, text)
const recorded = readFileSync(FILE, 'utf8').replaceAll('\r\n', '\n')
if (recorded !== text) {
  const [before, after] = [recorded, text].map((each) => new Set(each.split('\n')))
  const changes = [
    ...[...before].filter((line) => !after.has(line)).map((line) => `- ${line}`),
    ...[...after].filter((line) => !before.has(line)).map((line) => `+ ${line}`)
  ]
  console.error(
    [
      ...changes.slice(0, MAX_SHOWN),
      `The public API is not as ${FILE} has it. If no program breaks, run "npm run api".`
    ].join('\n')
  )
  process.exitCode = 1
}
