/**
 * Keeps the names of systems through minification, since errors are reported by them. The bundler can keep all names,
 * but then renames each closure as it is made, which slows every tick.
 */
import type { Node } from 'oxc-parser'
import type { SceneFacts } from '../analysis/scene-facts.js'
import { isFunction, keyOf, parentOf, unwrapped, wrapped } from '../analysis/syntax.js'
import { sdkSource } from '../bundle/sdk-paths.js'
import type { SourceEdit } from './source-edit.js'

/** The name that JavaScript gives a function: its own, or that of the variable that it is made for. */
function nameOf(node: Node): string | undefined {
  if (!isFunction(node)) return undefined
  const parent = parentOf(wrapped(node))
  const id = node.id ?? (parent.type === 'VariableDeclarator' ? parent.id : undefined)
  return id?.type === 'Identifier' ? id.name : undefined
}

export function keepSystemNames(edit: SourceEdit, { meanings }: SceneFacts): void {
  edit.forEachNode((node) => {
    if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return
    const [system] = node.arguments
    if (!system || keyOf(node.callee) !== 'addSystem' || meanings.sdkName(edit.file, node.callee.object) !== 'engine')
      return
    const meaning = meanings.of(edit.file, system)
    const name = nameOf(meaning?.kind === 'code' ? meaning.node : unwrapped(system))
    if (!name) return
    edit.text.prependRight(system.start, `${edit.importAll(sdkSource('glue/system-names'))}.labelSystem(`)
    edit.text.appendLeft(system.end, `,${JSON.stringify(name)})`)
  })
}
