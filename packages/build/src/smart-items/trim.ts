/**
 * Takes out of the smart items' library the actions and triggers that no item has, and the systems that only those need.
 *
 * It works on the scene's own copy, of whatever version. So it goes by the library's syntax, and leaves alone whatever
 * has another form than the one that it expects.
 */
import { join } from 'node:path'
import type { Node, SwitchCase } from 'oxc-parser'
import { SourceFile } from '../analysis/source-file.js'
import { isFunction, keyOf, parentOf, walk } from '../analysis/syntax.js'
import { isFile } from '../project/files.js'
import type { Project } from '../project/project.js'
import { BlankedFile } from './blanked-file.js'
import { libraryDirOf } from './library.js'
import type { SavedItems } from './saved-items.js'

const ENUM_MEMBER = /\b((?:Action|Trigger)Type)\["(\w+)"\] = "(\w+)"/g
/** The system of each of these modules only works through a list that actions and triggers fill. */
const LIST_MODULES = ['./timer', './input-actions', './transform']

type IsUnused = (test: Node | null) => boolean

function endsSwitch(statements: Node[]): boolean {
  const last = statements.at(-1)
  return last?.type === 'BlockStatement' ? endsSwitch(last.body) : /^(Break|Return)Statement$/.test(last?.type ?? '')
}

/** Cases that run on into each other stay or go together. */
function blankUnusedCases(file: BlankedFile, isUnused: IsUnused): void {
  walk(file.syntax.program, (node) => {
    let group: SwitchCase[] = []
    for (const each of node.type === 'SwitchStatement' ? node.cases : []) {
      group.push(each)
      if (!endsSwitch(each.consequent)) continue
      if (group.every(({ test }) => isUnused(test))) file.blank({ start: group[0].start, end: each.end })
      group = []
    }
  })
}

/** The nearest statement of this type around a node, within its function, if it can go without leaving a gap. */
function statementAround(node: Node, type: Node['type']): Node | undefined {
  if (node.type === 'Program' || isFunction(node)) return undefined
  if (node.type !== type) return statementAround(parentOf(node), type)
  return parentOf(node).type === 'BlockStatement' ? node : undefined
}

/** Blanks each statement of this type that uses a name from one of these modules. */
function blankUsesOf(file: BlankedFile, type: Node['type'], isDropped: (path: string, name: string) => boolean): void {
  const { program, bindings } = file.syntax
  for (const node of program.body)
    for (const { local } of node.type === 'ImportDeclaration' ? node.specifiers : []) {
      if (!isDropped((node as { source: { value: string } }).source.value, local.name)) continue
      for (const statement of bindings.of(local)!.references.flatMap((use) => statementAround(use, type) ?? []))
        file.blank(statement)
    }
}

/** The library describes each kind of action in a component at every start, which only an editor reads. */
function blankDescriptions(file: BlankedFile): void {
  blankUsesOf(file, 'ForOfStatement', (_, name) => name === 'addActionType')
  const declaration = file.syntax.bindings.lookUp('ActionSchemas', file.syntax.program)?.declarations[0]
  const table = declaration && (parentOf(declaration) as { init?: Node }).init
  if (table?.type === 'ObjectExpression') file.blank({ start: table.start + 1, end: table.end - 1 })
}

/** Gives the new text of each file that it has changed, by its path. */
export function trimLibrary(project: Project, items: SavedItems): Map<string, string> {
  const dir = join(libraryDirOf(project.dir), 'dist')
  const open = (name: string): SourceFile | undefined =>
    isFile(join(dir, `${name}.js`)) ? new SourceFile(project, join(dir, `${name}.js`)) : undefined
  const sources = ['actions', 'triggers', 'definitions', 'scene-entrypoint'].map(open)
  if (!sources.every((file): file is SourceFile => file?.syntax?.bindings.isModule === true)) return new Map()
  const files = sources.map(({ text, syntax }) => new BlankedFile(text, syntax!))
  const [actions, triggers, definitions, entry] = files

  const enums = ['enums', 'trigger-enums'].map((name) => open(name)?.text).join()
  const unused = new Set(
    [...enums.matchAll(ENUM_MEMBER)].flatMap(([, type, key, value]) => (items.types.has(value) ? [] : `${type}.${key}`))
  )
  const isUnused: IsUnused = (test) =>
    test?.type === 'MemberExpression' && 'name' in test.object && unused.has(`${test.object.name}.${keyOf(test)}`)
  for (const file of [actions, triggers]) {
    blankUnusedCases(file, isUnused)
    file.blankUnused()
  }

  const stillImported = [...actions.imports, ...triggers.imports].map((path) => path.replace(/\.js$/, ''))
  const idle = [
    './admin-toolkit',
    ...(items.components.has('asset-packs::CounterBar') ? [] : ['./counter-bar']),
    ...LIST_MODULES.filter((path) => !stillImported.includes(path))
  ]
  blankUsesOf(entry, 'ExpressionStatement', (path, name) => idle.includes(path) && /^create\w+System$/.test(name))
  entry.blankUnused()
  blankDescriptions(definitions)
  return new Map(files.map(({ text }, i) => [sources[i].path, text]))
}
