/**
 * Lists the strings of a release, and its calls that need a permission. It reads the bundle and not the sources, so code
 * that nothing reaches does not count.
 */
import { isIgnored, originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'
import type { Node } from 'oxc-parser'
import { keyOf, parentOf, parse, unwrapped, walk, wrapped } from '../analysis/syntax.js'
import type { BundleResult } from '../bundle/bundle.js'
import type { Project } from '../project/project.js'

export interface SourcePlace {
  file: string
  line: number
}

export interface Mention {
  text: string
  /** Nothing for the code of the SDK or of a library. */
  place(): SourcePlace | undefined
}

export interface StringMention extends Mention {
  /** Whether more text is joined on before it, and after it. */
  isJoined: { before: boolean; after: boolean }
  /** The name of the field that it is the value of. */
  field: string | undefined
}

export interface BundleMentions {
  strings: StringMention[]
  calls: Mention[]
  /** The text of each of the author's files that the bundle has a part of. */
  ownSources: string[]
}

const GLOBAL_CALLS = ['fetch', 'WebSocket']

const isAuthors = (map: TraceMap, source: string): boolean =>
  !isIgnored(map, source) && !/(^|\/)node_modules\//.test(source)

function placeFinder(code: string, map: TraceMap): (node: Node) => Partial<SourcePlace> & { name: string | null } {
  const lineStarts = [0, ...Array.from(code.matchAll(/\n/g), ({ index }) => index + 1)]
  return ({ start }) => {
    let [low, high] = [0, lineStarts.length - 1]
    while (low < high) {
      const middle = (low + high + 1) >> 1
      if (lineStarts[middle] <= start) low = middle
      else high = middle - 1
    }
    const { source, line, name } = originalPositionFor(map, { line: low + 1, column: start - lineStarts[low] })
    return source !== null && isAuthors(map, source) ? { file: source, line: line!, name } : { name }
  }
}

const isSum = (node: Node): node is Node & { left: Node; right: Node } =>
  node.type === 'BinaryExpression' && node.operator === '+'

/** A branch of `?:` or `||` stands where the whole expression does. */
function outermost(node: Node): Node {
  const parent = parentOf(wrapped(node))
  const isBranch = parent.type === 'LogicalExpression' || parent.type === 'ConditionalExpression'
  return isBranch ? outermost(parent) : wrapped(node)
}

function contextOf(literal: Node): Pick<StringMention, 'isJoined' | 'field'> {
  const node = outermost(literal)
  const parent = parentOf(node)
  const isInside = parent.type === 'TemplateLiteral'
  const before = isInside || (isSum(parent) && parent.right === node)
  const after = isInside || (isSum(parent) && (parent.left === node || isSum(parentOf(parent))))
  const holder = parent.type === 'AssignmentExpression' ? parent.left : parent
  const isField = holder.type === 'Property' || (holder !== parent && holder.type === 'MemberExpression')
  return { isJoined: { before, after }, field: (isField && keyOf(holder)) || undefined }
}

/** `functions` are the names of the `~system` functions to look for. */
export function mentionsIn(
  { api, sceneJson }: Project,
  { code, sourceMap }: BundleResult,
  functions: string[]
): BundleMentions {
  const program = parse('bundle.js', code)
  if (!('type' in program)) throw new Error(`The bundle cannot be read: ${program.message}`)
  const map = new TraceMap(sourceMap!, sceneJson.main)
  const originOf = placeFinder(code, map)
  const mention = (text: string, node: Node): Mention => ({
    text,
    place() {
      const { file, line } = originOf(node)
      return file === undefined ? undefined : { file, line: line! }
    }
  })

  function calledBy(callee: Node): string | undefined {
    // The bundler writes a call of an imported function as `(0, module.name)()`.
    if (callee.type === 'SequenceExpression') return calledBy(callee.expressions.at(-1)!)
    if (callee.type === 'MemberExpression' && callee.object.type === 'Identifier') {
      const names = callee.object.name === 'globalThis' ? GLOBAL_CALLS : functions
      return names.find((name) => name === keyOf(callee))
    }
    if (callee.type === 'MemberExpression' && code.slice(callee.start, callee.end).includes('~system/'))
      return functions.find((name) => name === keyOf(callee))
    if (callee.type !== 'Identifier') return
    if (GLOBAL_CALLS.includes(callee.name)) return callee.name
    // The older APIs' modules are bundled, so only the source map has the names of their functions.
    if (api !== 'sdk7') return functions.find((name) => name === originOf(callee).name)
  }

  const [strings, calls]: [StringMention[], Mention[]] = [[], []]
  walk(program, (node) => {
    if (node.type === 'Literal' && typeof node.value === 'string')
      strings.push({ ...mention(node.value, node), ...contextOf(node) })
    else if (node.type === 'TemplateLiteral') {
      const { isJoined, field } = contextOf(node)
      for (const [i, { value, tail }] of node.quasis.entries()) {
        const joins = { before: isJoined.before || i > 0, after: isJoined.after || !tail }
        strings.push({ ...mention(value.cooked ?? '', node), isJoined: joins, field })
      }
    } else if (node.type === 'CallExpression' || node.type === 'NewExpression') {
      const name = calledBy(unwrapped(node.callee))
      if (name) calls.push(mention(name, node.callee))
    } else if (node.type === 'Property' && parentOf(node).type === 'ObjectPattern') {
      // A function that is taken out of a module in this way is then called by a minified name.
      const name = functions.find((each) => each === keyOf(node) && !GLOBAL_CALLS.includes(each))
      if (name) calls.push(mention(name, node))
    }
  })
  const ownSources = map.resolvedSources.flatMap(
    (source, i) => (isAuthors(map, source) && map.sourcesContent?.[i]) || []
  )
  return { strings, calls, ownSources }
}
