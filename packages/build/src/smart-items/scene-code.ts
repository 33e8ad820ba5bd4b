/** What a scene's own code, and its other libraries, can do with smart items. */
import type { Node } from 'oxc-parser'
import type { SourceFile } from '../analysis/source-file.js'
import { isType, keyOf, parentOf, wrapped } from '../analysis/syntax.js'
import { isSmartItemFile } from './library.js'

/** Enums, and the events of items that exist. */
const HARMLESS_EXPORT =
  /^(get(Trigger|Action)Events|(Action|Trigger|TriggerCondition|Tween|Interpolation)Type|TriggerConditionOperation|AlignMode|Font|Colliders)$/
/** No system of the library's watches these components, so code that writes them needs no further part of it. */
const PASSIVE_COMPONENTS = ['States', 'Counter']
const MAY_NAME_ITEMS = /asset-packs::|\bComposite\b|[cC]ompositeProvider|composite-provider|FromComposite/

/** Whether this use of `getComponents` is a call, of whose result only passive components are taken. */
function takesPassiveComponents(use: Node): boolean {
  const call = parentOf(use)
  if (call.type !== 'CallExpression' || call.callee !== use) return false
  const taker = parentOf(wrapped(call))
  const isPattern = taker.type === 'VariableDeclarator' && taker.id.type === 'ObjectPattern'
  const parts = isPattern ? (taker.id as { properties: Node[] }).properties : [taker]
  const isTaken = isPattern || (taker.type === 'MemberExpression' && taker.object === wrapped(call))
  return isTaken && parts.every((part) => PASSIVE_COMPONENTS.includes(keyOf(part)!))
}

function isHarmlessImport(file: SourceFile, node: Node): boolean {
  if (node.type !== 'ImportDeclaration') return false
  const isHarmless = (each: (typeof node.specifiers)[number]): boolean => {
    const name = each.type === 'ImportSpecifier' && 'name' in each.imported ? each.imported.name : ''
    if (name !== 'getComponents') return HARMLESS_EXPORT.test(name)
    return file.syntax!.bindings.of(each.local)!.references.every(takesPassiveComponents)
  }
  return (
    isType(node) || (node.specifiers.length > 0 && node.specifiers.every((each) => isType(each) || isHarmless(each)))
  )
}

/** Each mention of the path must be a harmless import, since a `require` or a re-export could take anything. */
function importsHarmlessly(file: SourceFile, path: string): boolean {
  const { syntax, text } = file
  if (!syntax || syntax.bindings.isDynamic) return false
  const mentions = text.split(/['"`]/).filter((part) => part === path).length
  const imports = syntax.program.body.filter((node) => node.type === 'ImportDeclaration' && node.source.value === path)
  return mentions > 0 && imports.length === mentions && imports.every((node) => isHarmlessImport(file, node))
}

/** The paths by which a file from outside the library imports it. */
const libraryImportsOf = ({ path, imports }: SourceFile): string[] =>
  isSmartItemFile(path) ? [] : [...imports].flatMap(([name, file]) => (file && isSmartItemFile(file.path) ? name : []))

/** Whether a file's code may give an entity an action, a trigger or the admin panel. */
export function mayMakeItems(file: SourceFile): boolean {
  if (isSmartItemFile(file.path)) return false
  return MAY_NAME_ITEMS.test(file.text) || !libraryImportsOf(file).every((path) => importsHarmlessly(file, path))
}

/** The library defines its components only when it is started. */
export const asksForComponents = (file: SourceFile): boolean =>
  libraryImportsOf(file).length > 0 && file.text.includes('getComponents')
