/**
 * Speeds up `for (const [entity, , b] of engine.getEntitiesWith(A, B))`.
 *
 * In QuickJS a generator's step, a row and an array pattern each cost more than the query does. Such a loop can never
 * see the row itself, so it may as well look the slots up itself:
 *
 *     for (const entity of openQuery(engine, engine.getEntitiesWith, (columns = [A, B]))) {
 *       var slot = columns[1].byNumber[entity & 0xffff]
 *       if (!slot) continue
 *       const b = columns[1].read(slot)
 *
 * `openQuery` turns the components into columns. An engine is handed to too much code to prove that none replaces its
 * method, so `openQuery` checks that, and takes the rows of a replaced one as they come. The same check lets a
 * library's loop be rewritten, though a library is usually handed its engine as a parameter.
 *
 * If the loop only reads fields of `b`, it needs no frozen copy either: the fields are taken when the copy would be.
 * The query may also be in a constant that the statement before declares, and nothing else uses.
 *
 * `[...engine.getEntitiesWith(A)].length` needs no rows at all, and becomes a count.
 */
import type { ForOfStatement, Node } from 'oxc-parser'
import { namesIn } from '../analysis/bindings.js'
import type { SceneFacts } from '../analysis/scene-facts.js'
import { contains, isPath, keyOf, parentOf, startsStatement, useOf } from '../analysis/syntax.js'
import { sdkSource } from '../bundle/sdk-paths.js'
import type { SourceEdit } from './source-edit.js'

interface Query {
  call: Node
  engine: Node
  components: Node[]
}

interface QueryLoop extends Query {
  loop: ForOfStatement
  kind: string
  elements: (Node | null)[]
}

function queryOf(call: Node | null | undefined, edit: SourceEdit, { meanings }: SceneFacts): Query | undefined {
  if (call?.type !== 'CallExpression' || call.callee.type !== 'MemberExpression') return undefined
  const { callee, arguments: components } = call
  if (keyOf(callee) !== 'getEntitiesWith' || !isPath(callee)) return undefined
  const isHandedEngine = edit.file.isLibrary && callee.object.type === 'Identifier'
  if (!isHandedEngine && meanings.sdkName(edit.file, callee.object) !== 'engine') return undefined
  const isPlain = components.length > 0 && components.every(({ type }) => type !== 'SpreadElement')
  return isPlain ? { call, engine: callee.object, components } : undefined
}

/** The value of the `const` right before a loop, if the loop goes over that and nothing else uses it. */
function heldQueryOf(loop: ForOfStatement, edit: SourceEdit): Node | null | undefined {
  const [block, binding] = [parentOf(loop), edit.bindings.of(loop.right)]
  if (block.type !== 'BlockStatement' || binding?.references.length !== 1) return undefined
  const before = block.body[block.body.indexOf(loop) - 1]
  if (before?.type !== 'VariableDeclaration' || before.kind !== 'const' || before.declarations.length !== 1)
    return undefined
  const [{ id, init }] = before.declarations
  return id === binding.declarations[0] ? init : undefined
}

/** A pattern with a computed key, or a default that is no literal, would run the scene's code in the middle of a row. */
function isPlainPattern(pattern: Node | null): boolean {
  if (pattern?.type !== 'ObjectPattern') return pattern === null || pattern.type === 'Identifier'
  return pattern.properties.every((each) => {
    if (each.type === 'RestElement') return true
    const { value } = each
    const hasLiteralDefault = value.type === 'AssignmentPattern' && value.right.type === 'Literal'
    return !each.computed && isPlainPattern(hasLiteralDefault ? value.left : value)
  })
}

function queryLoopOf(loop: ForOfStatement, edit: SourceEdit, facts: SceneFacts): QueryLoop | undefined {
  const { left, right } = loop
  if (loop.await || left.type !== 'VariableDeclaration') return undefined
  const query = queryOf(right.type === 'Identifier' ? heldQueryOf(loop, edit) : right, edit, facts)
  const pattern = left.declarations[0].id
  if (!query || pattern.type !== 'ArrayPattern' || pattern.elements.length > query.components.length + 1)
    return undefined
  if (!pattern.elements.every(isPlainPattern)) return undefined
  // The names move into the body, where the loop's head cannot see them.
  const isUsedInHead = namesIn(pattern).some((name) =>
    edit.bindings.of(name)!.references.some((each) => each.end <= loop.body.start && contains(loop, each))
  )
  return isUsedInHead ? undefined : { ...query, loop, kind: left.kind, elements: pattern.elements }
}

/** Writes `helper(engine, engine.getEntitiesWith, list[…])` in place of `whole`, around the components. */
function callHelper(
  edit: SourceEdit,
  whole: Node,
  { engine, components }: Query,
  helper: string,
  list = '',
  after = ''
): void {
  const [glue, object] = [edit.importAll(sdkSource('glue/queries')), edit.sourceOf(engine)]
  edit.replace(whole.start, components[0].start, ` ${glue}.${helper}(${object},${object}.getEntitiesWith,${list}[`)
  edit.replace(components.at(-1)!.end, whole.end, `])${after}`)
}

/** The member expressions through which a loop uses an element, if it only reads fields of it. */
function fieldReadsOf(element: Node, kind: string, edit: SourceEdit): Node[] | undefined {
  if (element.type !== 'Identifier' || kind === 'var') return undefined
  const uses = edit.bindings
    .of(element)!
    .references.filter((each) => !edit.isGone(each))
    .map(parentOf)
  const isFieldRead = (use: Node): boolean =>
    use.type === 'MemberExpression' && isPath(use) && !use.optional && useOf(use) === 'read' && !startsStatement(use)
  return uses.every(isFieldRead) ? uses : undefined
}

/** Gives each field that the loop reads a constant. A value with no fixed fields is read whole, and used as it is written. */
function hoistFields(reads: Node[], column: string, slot: string, edit: SourceEdit): string {
  const value = edit.newName()
  const names = new Map<string, string>()
  for (const read of reads) {
    const field = keyOf(read)!
    if (!names.has(field)) names.set(field, edit.newName())
    edit.replace(read.start, read.end, `(${value}===void 0?${names.get(field)}:${value}.${field})`)
  }
  const fields = Array.from(names, ([field, name]) => `,${name}=${value}===void 0&&${slot}.value.${field}`)
  return `const ${value}=${column}.hasFixedFields?void 0:${column}.read(${slot})${fields.join('')};`
}

function rewriteLoop(query: QueryLoop, edit: SourceEdit): void {
  const { loop, kind, elements, components, call } = query
  const [head] = elements
  /** A constant can be the loop's own variable. */
  const own = kind === 'const' && head?.type === 'Identifier' ? head : undefined
  const [entity, columns, entities] = [own?.name ?? edit.newName(), edit.newName(), edit.newName()]
  const parts = components.map(() => ({ column: edit.newName(), table: edit.newName(), slot: edit.newName() }))
  // Every entity that a query offers has its first component, and may lack the others.
  const needed = parts.flatMap((part, i) => (i > 0 || elements[1] ? { ...part, i } : []))
  const taken = needed.map(({ column, table, i }) => `,${table}=(${column}=${columns}[${i}]).byNumber`)
  edit.text.prependRight(call.start, `(${entities}=`)
  callHelper(edit, call, query, 'openQuery', `${columns}=`, `${taken.join('')},${entities})`)

  const variables = [columns, entities, ...needed.flatMap(({ column, table, slot }) => [column, table, slot])]
  let opening = `{var ${variables};`
  for (const { table, slot, i } of needed) {
    const lookup = `${elements[i + 1] ? `${slot}=` : ''}${table}[${entity}&65535]`
    opening += i > 0 ? `if(!(${lookup}))continue;` : `${lookup};`
  }
  for (const [index, element] of elements.entries()) {
    if (!element || element === own) continue
    const { column, slot } = parts[Math.max(0, index - 1)]
    const reads = index > 0 ? fieldReadsOf(element, kind, edit) : undefined
    const copy = `${column}.read(${slot})`
    const value =
      index === 0 ? entity : element.type === 'ObjectPattern' ? `${column}.hasFixedFields?${slot}.value:${copy}` : copy
    if (!reads) opening += `${kind} ${edit.sourceOf(element)}=${value};`
    else if (reads.length > 0) opening += hoistFields(reads, column, slot, edit)
  }
  edit.replace(loop.start, loop.right.start, `for(${own ? 'const' : 'var'} ${entity} of `)
  edit.replace(loop.right.end, loop.body.start, `)${opening}`)
  edit.text.appendLeft(loop.end, '}')
}

export function speedUpQueryLoops(edit: SourceEdit, facts: SceneFacts): void {
  if (!edit.file.text.includes('getEntitiesWith')) return
  edit.forEachNode((node) => {
    const loop = node.type === 'ForOfStatement' && queryLoopOf(node, edit, facts)
    if (loop) rewriteLoop(loop, edit)
    if (node.type !== 'MemberExpression' || keyOf(node) !== 'length' || node.object.type !== 'ArrayExpression') return
    const [only, ...others] = node.object.elements
    const counted = only?.type === 'SpreadElement' && others.length === 0 && queryOf(only.argument, edit, facts)
    if (counted && useOf(node) === 'read' && !startsStatement(node)) callHelper(edit, node, counted, 'countRows')
  })
}
