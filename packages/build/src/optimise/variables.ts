/**
 * Turns `let` and `const` into `var` in a minified bundle, where nothing could tell: QuickJS resets the former on each
 * entry to their block, and checks them on each use.
 *
 * It goes by names, which is enough because the minifier never gives a variable the name of one in a scope around it.
 * Each word keeps its length, so the source map holds.
 */
import { type Node, parseSync, type VariableDeclaration } from 'oxc-parser'
import { isNoReference, walk } from '../analysis/syntax.js'

interface Use {
  at: number
  /** The innermost function or class around it. */
  owner: Node | undefined
}

const OWNERS = new Set(['FunctionDeclaration', 'FunctionExpression', 'ArrowFunctionExpression', 'ClassBody'])
const SCOPES = new Set(['BlockStatement', 'ForStatement', 'ForOfStatement', 'ForInStatement'])

/** Nothing if a pattern has a default, which may use a name too early. */
function namesIn(pattern: Node | null): string[] | undefined {
  if (!pattern) return []
  if (pattern.type === 'Identifier') return [pattern.name]
  if (pattern.type === 'Property') return pattern.computed ? undefined : namesIn(pattern.value)
  if (pattern.type === 'RestElement') return namesIn(pattern.argument)
  if (pattern.type !== 'ObjectPattern' && pattern.type !== 'ArrayPattern') return
  const lists = (pattern.type === 'ObjectPattern' ? pattern.properties : pattern.elements).map(namesIn)
  return lists.includes(undefined) ? undefined : (lists.flat() as string[])
}

export function lowerVariables(code: string): string {
  const uses = new Map<string, Use[]>()
  const found: { declaration: VariableDeclaration; scope: Node; owner: Node | undefined }[] = []
  const ownerOf = (path: readonly Node[]): Node | undefined => path.findLast(({ type }) => OWNERS.has(type))
  walk(parseSync('bundle.js', code, { preserveParens: false }).program, (node, path) => {
    const parent = path[path.length - 2]
    if (node.type === 'Identifier' && !isNoReference(node, parent)) {
      if (!uses.has(node.name)) uses.set(node.name, [])
      uses.get(node.name)!.push({ at: node.start, owner: ownerOf(path) })
    } else if (node.type === 'VariableDeclaration' && /^(let|const)$/.test(node.kind) && SCOPES.has(parent.type)) {
      found.push({ declaration: node, scope: parent, owner: ownerOf(path) })
    }
  })
  // Around a direct eval, the minifier leaves names as they are.
  if (uses.has('eval')) return code

  let lowered = ''
  for (const { declaration, scope, owner } of found) {
    const isLoopHead = 'right' in scope
    const isSafe = declaration.declarations.every(({ id, init, end }) => {
      const readyAt = isLoopHead ? scope.right.end : end
      const isFine = (use: Use): boolean =>
        use.at < scope.start ||
        use.at >= scope.end ||
        (use.owner === owner && (use.at >= readyAt || (use.at >= id.start && use.at < id.end)))
      // With no value, a `var` would keep its last.
      return (init || isLoopHead) && namesIn(id)?.every((name) => uses.get(name)!.every(isFine))
    })
    if (isSafe) lowered += code.slice(lowered.length, declaration.start) + 'var'.padEnd(declaration.kind.length)
  }
  return lowered + code.slice(lowered.length)
}
