/**
 * Speeds up `for (const [entity, , b] of engine.getEntitiesWith(A, B))`.
 *
 * In QuickJS a generator's step, a row and an array pattern each cost more than the query does. Such a loop can never
 * see the row itself, so it may as well look the slots up itself:
 *
 *     var columnA = queryColumn(A, 1), columnB = queryColumn(B, 2)
 *     for (const entity of queryEntities(columnA, [columnB])) {
 *       var slot = columnB.byNumber[entity & 0xffff]
 *       if (!slot) continue
 *       const b = columnB.read(slot)
 *
 * If the loop only reads fields of `b`, it needs no frozen copy either: the fields are taken when the copy would be.
 * The query may also be in a constant that the statement before declares, and nothing else uses.
 *
 * `[...engine.getEntitiesWith(A)].length` needs no rows at all, and becomes a count.
 */
import { join } from 'node:path'
import type MagicString from 'magic-string'
import type { BindingPattern, CallExpression, ForOfStatement, Node, Program, VariableDeclaration } from 'oxc-parser'
import { SDK_DIR, sdkModuleOf } from '../bundle/sdk-paths.js'
import { importsOf, memberReads, roleOf, walk } from '../analysis/syntax.js'

const HELPERS = '__dioramaQueries'

interface QueryLoop {
  loop: ForOfStatement
  /** Where the statement starts, with its labels. */
  start: number
  kind: string
  elements: (BindingPattern | null)[]
  components: CallExpression['arguments']
  /** The statement before the loop, if the query is there. */
  declaration: Node | undefined
}

/** What this file calls the scene's engine. A parameter of that name is an engine too, and all engines query alike. */
function engineName(program: Program): string | undefined {
  return importsOf(program, (path) => sdkModuleOf(path) === 'ecs').find(({ name }) => name === 'engine')?.local
}

function isQuery(call: Node | null | undefined, engine: string | undefined): call is CallExpression {
  if (call?.type !== 'CallExpression' || call.arguments.length === 0) return false
  const { callee } = call
  if (callee.type !== 'MemberExpression' || callee.computed || callee.property.name !== 'getEntitiesWith') return false
  return callee.object.type === 'Identifier' && callee.object.name === engine
}

/** The `const` right before a loop, if that declares what the loop goes over, and nothing else has that name. */
function declarationFor(loop: ForOfStatement, block: Node): VariableDeclaration | undefined {
  const { right } = loop
  if (right.type !== 'Identifier' || block.type !== 'BlockStatement') return
  const before = block.body[block.body.indexOf(loop) - 1]
  if (before?.type !== 'VariableDeclaration' || before.kind !== 'const' || before.declarations.length !== 1) return
  const { id } = before.declarations[0]
  let isAlone = id.type === 'Identifier' && id.name === right.name
  walk(block, (node) => {
    if ('name' in node && node !== id && node !== right && [right.name, 'eval'].includes(node.name as string))
      isAlone = false
  })
  return isAlone ? before : undefined
}

/** The query whose rows this expression only counts. */
function countedQuery(path: readonly Node[], engine: string | undefined): CallExpression | undefined {
  const node = path.at(-1)!
  if (node.type !== 'MemberExpression' || node.computed || node.property.name !== 'length') return
  const { object } = node
  const only = object.type === 'ArrayExpression' && object.elements.length === 1 ? object.elements[0] : undefined
  const call = only?.type === 'SpreadElement' ? only.argument : undefined
  return isQuery(call, engine) && roleOf(path) === 'read' ? call : undefined
}

function match(loop: ForOfStatement, path: readonly Node[], engine: string | undefined): QueryLoop | undefined {
  const { left } = loop
  const declaration = declarationFor(loop, path.at(-2)!)
  const call = declaration ? declaration.declarations[0].init : loop.right
  if (loop.await || left.type !== 'VariableDeclaration' || !isQuery(call, engine)) return
  const components = call.arguments
  const pattern = left.declarations[0].id
  if (pattern.type !== 'ArrayPattern') return
  const { elements } = pattern
  if (elements.length > components.length + 1) return
  if ([...elements, ...components].some((each) => /Element$|^AssignmentPattern$/.test(each?.type ?? ''))) return
  let depth = -1
  while (path.at(depth - 1)!.type === 'LabeledStatement') depth--
  return {
    loop,
    start: path.at(depth)!.start,
    kind: left.kind,
    elements: elements as QueryLoop['elements'],
    components,
    declaration
  }
}

/** Gives each field that the loop reads a variable. Returns their declarations, or nothing if it needs the value. */
function hoistFields({ loop, kind }: QueryLoop, element: Node, value: string, text: MagicString): string | undefined {
  const uses = element.type === 'Identifier' && kind !== 'var' && memberReads(element.name, loop, element)
  if (!uses || uses.some(({ isCalled }) => isCalled)) return
  for (const { member } of uses) text.update(member.start, member.end, `${value}_${member.property.name}`)
  const fields = new Set(uses.map(({ member }) => member.property.name))
  return Array.from(fields, (field) => `const ${value}_${field}=${value}.${field};`).join('')
}

/** `id` starts the names of this loop's variables. Elements and arguments keep their places in the source map. */
function rewriteLoop(query: QueryLoop, id: string, text: MagicString): void {
  const { loop, start, kind, elements, components, declaration } = query
  const [first, last] = [components[0].start, components.at(-1)!.end]
  const head = elements[0]
  /** A constant can be the loop's own variable. */
  const own = kind === 'const' && head?.type === 'Identifier' ? head : undefined
  const entity = own?.name ?? `${id}entity`
  const needed = [...components.keys()].filter((i) => i > 0 || elements[1])
  const tables = needed.map((i) => `,${id}table${i}=${id}column${i}.byNumber`)
  const [firstColumn, ...others] = components.map((_, i) => `${id}column${i}`)
  const entities = `${HELPERS}.queryEntities(${firstColumn}${others.length > 0 ? `,[${others}]` : ''})`
  const lookups = needed.map((i) => {
    const slot = `${id}table${i}[${entity}&65535]`
    if (!elements[i + 1]) return `if(!${slot})continue;`
    return `var ${id}slot${i}=${slot};${i > 0 ? `if(!${id}slot${i})continue;` : ''}`
  })
  let from = loop.start
  let pending = `for(${own ? 'const' : 'var'} ${entity} of ${entities}){${lookups.join('')}`

  for (const [index, element] of elements.entries()) {
    if (!element || element === own) continue
    const [column, slot, value] = ['column', 'slot', 'value'].map((name) => id + name + (index - 1))
    const fields = `${column}.hasFixedFields?${slot}.value:${column}.read(${slot})`
    const hoisted = index > 0 ? hoistFields(query, element, value, text) : undefined
    if (hoisted !== undefined) {
      if (hoisted) pending += `var ${value}=${fields}??{};${hoisted}`
      continue
    }
    text.update(from, element.start, `${pending}${kind} `)
    pending = `=${index === 0 ? entity : element.type === 'ObjectPattern' ? fields : `${column}.read(${slot})`};`
    from = element.end
  }
  if (declaration) {
    text.update(declaration.start, first, ' ').update(last, declaration.end, ' ')
    text.update(from, loop.body.start, pending)
  } else {
    text.update(from, first, pending).update(last, loop.body.start, ' ')
  }
  text.appendLeft(loop.end, '}}')
  for (const [i, component] of components.entries()) {
    text.prependRight(component.start, `${i === 0 ? '{var ' : ''}${id}column${i}=${HELPERS}.queryColumn(`)
    text.appendLeft(component.end, `,${i + 1})`)
  }
  text.appendLeft(last, `${tables.join('')};`)
  if (!declaration) text.move(first, last, start)
}

export function speedUpQueryLoops(program: Program, text: MagicString): void {
  const engine = engineName(program)
  const queries: QueryLoop[] = []
  let hasCounts = false
  walk(program, (node, path) => {
    const counted = countedQuery(path, engine)
    if (counted) {
      text.update(node.start, counted.arguments[0].start, `${HELPERS}.countEntities([`)
      text.update(counted.arguments.at(-1)!.end, node.end, '])')
      hasCounts = true
    }
    const query = node.type === 'ForOfStatement' && match(node, path, engine)
    // A loop inside another's header would have to move twice.
    if (query && !queries.some(({ loop }) => node.start > loop.start && node.start < loop.body.start))
      queries.push(query)
  })
  for (const [i, query] of queries.entries()) rewriteLoop(query, `__query${i}_`, text)
  if (queries.length > 0 || hasCounts)
    text.append(`\nimport * as ${HELPERS} from ${JSON.stringify(join(SDK_DIR, 'src/glue/queries.ts'))}`)
}
