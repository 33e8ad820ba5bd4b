/** Which members a piece of code uses, by their names alone. A comment, a type or a sentence that mentions one does not count. */
import type { Node, Program } from 'oxc-parser'
import { keyOf, parentOf, walk } from './syntax.js'

/** Each place where one of `names` is used as `object.name`, is taken by a pattern, or is a whole string, which may be a key. */
export function memberUsesIn(program: Program, names: readonly string[]): { name: string; node: Node }[] {
  const uses: { name: string; node: Node }[] = []
  walk(program, (node) => {
    const isTaken = node.type === 'Property' && parentOf(node).type === 'ObjectPattern'
    const name = node.type === 'Literal' ? node.value : (node.type === 'MemberExpression' || isTaken) && keyOf(node)
    if (typeof name === 'string' && names.includes(name)) uses.push({ name, node })
  })
  return uses
}
