/**
 * Turns `let` and `const` into `var` where nothing could tell: QuickJS resets the former on each entry to their block,
 * and checks them on each use. It works on the whole minified bundle, so the SDK and libraries gain too. Each word keeps
 * its length, so the source map holds.
 */
import type { Node, VariableDeclaration } from 'oxc-parser'
import { type Bindings, lookUpIn, namesIn, resolveBindings } from '../analysis/bindings.js'
import { isFunction, parentOf, parse, useOf, walk } from '../analysis/syntax.js'

/** A `switch` can jump over a declaration, and the top level is the host's to wrap. */
const PLAIN_SCOPE = /^(BlockStatement|For(In|Of)?Statement)$/

/** Whether code at this node can run later than the scope's own, and so see the variable of an earlier turn. */
function isCaptured(node: Node, scope: Node): boolean {
  return node !== scope && (isFunction(node) || node.type === 'ClassBody' || isCaptured(parentOf(node), scope))
}

function canBeVar(declaration: VariableDeclaration, bindings: Bindings): boolean {
  const scope = parentOf(declaration)
  if (!PLAIN_SCOPE.test(scope.type)) return false
  const isLoopHead = 'right' in scope
  return declaration.declarations.every(({ id, init, end }) => {
    const readyAt = isLoopHead ? scope.right.end : end
    const isFine = (use: Node): boolean =>
      use.start >= readyAt && !isCaptured(use, scope) && (declaration.kind === 'let' || useOf(use) !== 'written')
    // With no value, a `var` would keep its last.
    if (!init && !isLoopHead) return false
    return namesIn(id).every((each) => {
      const { name, scope: own, references } = bindings.of(each)!
      // A `var` fills its whole function, where it must hide nothing.
      const isTaken = lookUpIn(own.parent, name) !== undefined || bindings.globals.has(name)
      return !isTaken && references.every(isFine)
    })
  })
}

export function lowerVariables(code: string): string {
  const program = parse('bundle.js', code)
  if (!('type' in program)) throw new Error(program.message)
  const bindings = resolveBindings(program)
  if (bindings.isDynamic) return code
  const found: VariableDeclaration[] = []
  walk(program, (node) => {
    if (node.type === 'VariableDeclaration' && /^(let|const)$/.test(node.kind) && canBeVar(node, bindings))
      found.push(node)
  })
  let lowered = ''
  for (const { start, kind } of found.sort((a, b) => a.start - b.start))
    lowered += code.slice(lowered.length, start) + 'var'.padEnd(kind.length)
  return lowered + code.slice(lowered.length)
}
