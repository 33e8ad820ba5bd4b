/**
 * Speeds up `for (const [entity, , b] of engine.getEntitiesWith(A, B))`.
 *
 * In QuickJS an array pattern runs the iterator protocol on every row, which costs more than the query does. Such a
 * loop can never see the row itself, so it may as well index it, and need not be given the values that it leaves out:
 *
 *     for (const { 0: entity, 2: b } of queryRows(0b10, [A, B]))
 *     for (const entity of queryEntities([A, B]))        // where only the entity is named
 */
import { join } from 'node:path'
import type MagicString from 'magic-string'
import { type ArrayPattern, type CallExpression, type ForOfStatement, type Program, Visitor } from 'oxc-parser'
import { SDK_DIR, SDK_MODULES } from '../sdk-paths.js'

const HELPERS = '__dioramaQueries'
/** Each value needs a bit of a small integer. */
const MAX_PATTERN_LENGTH = 30

/** What this file calls the scene's engine. A parameter of that name is an engine too, and all engines query alike. */
function engineName(program: Program): string | undefined {
  const specifier = program.body
    .flatMap((node) =>
      node.type === 'ImportDeclaration' && SDK_MODULES.get(node.source.value) === 'ecs' ? node.specifiers : []
    )
    .find(
      (node) =>
        node.type === 'ImportSpecifier' && node.imported.type === 'Identifier' && node.imported.name === 'engine'
    )
  return specifier?.local.name
}

function match(
  loop: ForOfStatement,
  engine: string | undefined
): { pattern: ArrayPattern; call: CallExpression } | undefined {
  const { left, right: call } = loop
  const pattern = left.type === 'VariableDeclaration' ? left.declarations[0].id : undefined
  if (loop.await || pattern?.type !== 'ArrayPattern' || call.type !== 'CallExpression') return
  const { callee } = call
  if (callee.type !== 'MemberExpression' || callee.computed || callee.property.name !== 'getEntitiesWith') return
  if (callee.object.type !== 'Identifier' || callee.object.name !== engine || call.arguments.length === 0) return
  const { elements } = pattern
  if (
    elements.length > MAX_PATTERN_LENGTH ||
    !elements.some(Boolean) ||
    elements.some((each) => each?.type === 'RestElement')
  )
    return
  return { pattern, call }
}

export function speedUpQueryLoops(program: Program, text: MagicString): void {
  const engine = engineName(program)
  const loops: ForOfStatement[] = []
  new Visitor({ ForOfStatement: (loop) => void loops.push(loop) }).visit(program)

  let used = false
  for (const { pattern, call } of loops.flatMap((loop) => match(loop, engine) ?? [])) {
    const named = pattern.elements.flatMap((element, index) => (element ? { element, index } : []))
    const entityOnly = named.length === 1 && named[0].index === 0 && named[0].element.type === 'Identifier'
    const wanted = named.reduce((bits, { index }) => bits | ((1 << index) >> 1), 0)

    // Only what lies between the elements is replaced, so that each keeps its place in the source map.
    let from = pattern.start
    for (const { element, index } of named) {
      text.update(from, element.start, entityOnly ? ' ' : `${from === pattern.start ? '{' : ','}${index}:`)
      from = element.end
    }
    text.update(from, pattern.end, entityOnly ? ' ' : '}')
    text.update(
      call.start,
      call.arguments[0].start,
      entityOnly ? `${HELPERS}.queryEntities([` : `${HELPERS}.queryRows(${wanted},[`
    )
    text.update(call.arguments.at(-1)!.end, call.end, '])')
    used = true
  }
  if (used) text.append(`\nimport * as ${HELPERS} from ${JSON.stringify(join(SDK_DIR, 'src/rewritten-queries.ts'))}`)
}
