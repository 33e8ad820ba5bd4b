/**
 * Speeds up `Transform.get(entity).position`, in which nobody can see the frozen copy:
 *
 *     ((peek = Transform.get.peek) ? peek(entity) : Transform.get(entity)).position
 *
 * Only the engine's own functions have a `peek`, so a map with a capital name, or a replaced `get`, works as before.
 */
import type MagicString from 'magic-string'
import type { Node, Program } from 'oxc-parser'
import { roleOf, walk } from '../analysis/syntax.js'

const PEEK = '__dioramaPeek'

/** Such as `engine.PlayerEntity`, which is short enough to write twice and holds nothing else to rewrite. */
const isPath = (node: Node): boolean =>
  node.type === 'MemberExpression'
    ? !node.computed && isPath(node.object)
    : /^(Identifier|ThisExpression)$/.test(node.type)

export function speedUpFieldReads(program: Program, text: MagicString): void {
  let isUsed = false
  walk(program, (node, path) => {
    if (node.type !== 'MemberExpression' || node.object.type !== 'CallExpression' || roleOf(path) !== 'read') return
    const { callee, arguments: parameters, optional, start, end } = node.object
    if (callee.type !== 'MemberExpression' || callee.computed || callee.optional || optional) return
    if (callee.object.type !== 'Identifier' || !/^[A-Z]/.test(callee.object.name)) return
    if (!/^get(OrNull)?$/.test(callee.property.name) || parameters.length !== 1 || !isPath(parameters[0])) return
    // Where the line before has no semicolon, a statement that began with a bracket would continue it.
    if (path.some((each) => each.type === 'ExpressionStatement' && each.start === start)) return
    const entity = text.slice(parameters[0].start, parameters[0].end)
    text.appendRight(start, `((${PEEK}=${callee.object.name}.${callee.property.name}.peek)?${PEEK}(${entity}):`)
    text.prependLeft(end, ')')
    isUsed = true
  })
  if (isUsed) text.append(`\nvar ${PEEK}`)
}
