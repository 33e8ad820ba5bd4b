/**
 * Takes out of a file the code that no player can reach, since `isServer()` is false for them: the branches that are
 * not taken, what follows an early return, and the declarations that only such code used. The bundler then drops the
 * exports and the files that nothing else needs.
 */
import type { Node } from 'oxc-parser'
import type { Binding } from '../analysis/bindings.js'
import { isDeclaredExport } from '../analysis/meanings.js'
import { isPure } from '../analysis/purity.js'
import type { SceneFacts } from '../analysis/scene-facts.js'
import type { SourceFile } from '../analysis/source-file.js'
import { contains, isPath, isType, parentOf, walk } from '../analysis/syntax.js'
import type { SourceEdit } from '../optimise/source-edit.js'

/** What is known of one file's code when a player runs it. */
export interface ForPlayers {
  truthOf(test: Node): boolean | undefined
  throws(statement: Node): boolean
}

export const forPlayers = ({ answers }: SceneFacts, file: SourceFile): ForPlayers => ({
  truthOf: (test) => answers.truthOf(file, test),
  throws: (statement) => answers.throwsForPlayers(file, statement)
})

/** Whether the statement after this one can never run next. */
export function alwaysLeaves(node: Node | null, known: ForPlayers): boolean {
  switch (node?.type) {
    case 'BlockStatement':
      return node.body.some((each) => alwaysLeaves(each, known))
    case 'IfStatement': {
      const truth = known.truthOf(node.test)
      const branches =
        truth === undefined ? [node.consequent, node.alternate] : [truth ? node.consequent : node.alternate]
      return branches.every((each) => alwaysLeaves(each, known))
    }
    case 'TryStatement':
      return alwaysLeaves(node.block, known) && (!node.handler || alwaysLeaves(node.handler.body, known))
    case 'ExpressionStatement':
      return known.throws(node)
    default:
      return /^(Return|Throw|Break|Continue)Statement$/.test(node?.type ?? '')
  }
}

/** A function declaration is left for later, since code before it can call it. */
function statementsAfterLeaving(statements: Node[], known: ForPlayers): Node[] {
  const at = statements.findIndex((each) => alwaysLeaves(each, known))
  return at < 0 ? [] : statements.slice(at + 1).filter((each) => each.type !== 'FunctionDeclaration' && !isType(each))
}

/** The children of a node that a player never runs. */
function unreachedChildren(node: Node, known: ForPlayers): (Node | null)[] {
  switch (node.type) {
    case 'IfStatement':
    case 'ConditionalExpression': {
      const truth = known.truthOf(node.test)
      return truth === undefined ? [] : [truth ? node.alternate : node.consequent]
    }
    case 'LogicalExpression':
      return node.operator !== '??' && known.truthOf(node.left) === (node.operator === '||') ? [node.right] : []
    case 'WhileStatement':
    case 'ForStatement':
      return node.test && known.truthOf(node.test) === false ? [node.body, 'update' in node ? node.update : null] : []
    case 'BlockStatement':
      return statementsAfterLeaving(node.body, known)
    case 'SwitchCase':
      return statementsAfterLeaving(node.consequent, known)
    default:
      return []
  }
}

function unreachedNodes(program: Node, known: ForPlayers): Set<Node> {
  const unreached = new Set<Node>()
  walk(program, (node) => {
    if (unreached.has(node)) return false
    for (const child of unreachedChildren(node, known)) if (child) unreached.add(child)
    return true
  })
  return unreached
}

const nearest = (node: Node | null | undefined, among: { has(node: Node): boolean }): Node | undefined =>
  node ? (among.has(node) ? node : nearest(node.parent, among)) : undefined

/** The declarations that no remaining code leads to. The bundler finds these only at the top level, and only the plainest. */
function unusedDeclarations(edit: SourceEdit, facts: SceneFacts, unreached: Set<Node>): Node[] {
  const { file, bindings } = edit
  const removable = new Map<Node, Binding>()
  for (const binding of bindings.all) {
    const node = parentOf(binding.declarations[0])
    const isPlain = /^(FunctionDeclaration|ClassDeclaration|TS(Enum|Module)Declaration|VariableDeclarator)$/.test(
      node.type
    )
    if (!isPlain || binding.kind === 'parameter' || binding.declarations.length > 1) continue
    const isExported = isDeclaredExport(binding) || parentOf(node).type === 'ExportDefaultDeclaration'
    const isEmpty = node.type === 'VariableDeclarator' && !node.init
    if (isExported || isEmpty || file.syntax!.jsxFactories.has(binding) || nearest(node, unreached)) continue
    if (isPure(facts.meanings, file, node)) removable.set(node, binding)
  }
  /** From each removable declaration, and from `undefined` for all other code, to the declarations that it uses. */
  const uses = new Map<Node | undefined, Node[]>([undefined, ...removable.keys()].map((node) => [node, []]))
  for (const [node, { references }] of removable)
    for (const reference of references)
      if (!nearest(reference, unreached)) uses.get(nearest(reference, removable))!.push(node)
  const used = new Set<Node | undefined>([undefined])
  for (const node of used) for (const next of uses.get(node)!) used.add(next)
  return [...removable.keys()].filter((node) => !used.has(node))
}

/** Code that stays may name what a removed statement declares, so those names stay declared. */
function standInFor(node: Node, { bindings }: SourceEdit): string {
  if (!/(Statement|Declaration)$/.test(node.type)) return ' void 0'
  const names = { var: new Set<string>(), let: new Set<string>() }
  walk(node, (each) => {
    const binding = bindings.of(each)
    if (binding?.declarations.some((name) => name === each) && !contains(node, binding.scope.node))
      names[binding.kind === 'var' || binding.declarations.length > 1 ? 'var' : 'let'].add(binding.name)
  })
  const declarations = Object.entries(names).flatMap(([kind, list]) => (list.size > 0 ? `${kind} ${[...list]};` : []))
  return names.let.size > 0 ? `;${declarations.join('')}` : `{${declarations.join('')}}`
}

export function removeServerCode(edit: SourceEdit, facts: SceneFacts): void {
  const { file } = edit
  const unreached = unreachedNodes(file.syntax!.program, forPlayers(facts, file))
  const unused = unreached.size > 0 && !edit.bindings.isDynamic ? unusedDeclarations(edit, facts, unreached) : []
  const removed = new Set([
    ...unreached,
    ...unused.map((node) => (node.type === 'VariableDeclarator' ? node.init! : node))
  ])
  edit.forEachNode((node) => {
    if (removed.has(node)) edit.replace(node.start, node.end, standInFor(node, edit))
    else if (node.type === 'CallExpression' && isPath(node.callee) && node.arguments.length === 0) {
      if (facts.meanings.sdkName(file, node.callee) === 'isServer') edit.replace(node.start, node.end, 'false')
    }
  })
}
