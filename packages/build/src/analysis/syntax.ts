/** Finds how a name is used. It goes by the name alone, so a variable that shadows it counts as a use of another kind. */
import { type Node, type Program, type StaticMemberExpression, visitorKeys } from 'oxc-parser'

/** They change nothing about the expression inside them. */
const WRAPPERS = /^(Parenthesized|Chain|TSAs|TSSatisfies|TSNonNull|TSInstantiation)Expression$|^TSTypeAssertion$/

/** Visits each node with the path to it, outermost first and the node itself last. */
export function walk(root: Node, visit: (node: Node, path: readonly Node[]) => void, path: Node[] = []): void {
  path.push(root)
  visit(root, path)
  for (const key of visitorKeys[root.type]) {
    const child = (root as unknown as Record<string, Node | (Node | null)[] | null>)[key]
    for (const item of Array.isArray(child) ? child : [child]) if (item) walk(item, visit, path)
  }
  path.pop()
}

export interface MemberUse {
  member: StaticMemberExpression
  /** As a method, which is given the object as `this`. */
  isCalled: boolean
}

function isWritten(node: Node, parent: Node, grandparent: Node): boolean {
  if (parent.type === 'UnaryExpression') return parent.operator === 'delete'
  if (parent.type === 'Property') return grandparent.type === 'ObjectPattern' && parent.value === node
  if (/^(Assignment(Expression|Pattern)|For(In|Of)Statement)$/.test(parent.type))
    return (parent as { left: Node }).left === node
  return /^(UpdateExpression|ArrayPattern|RestElement)$/.test(parent.type)
}

/** What is done with the member expression at the end of a path. */
export function roleOf(path: readonly Node[]): 'read' | 'written' | 'called' {
  let depth = -1
  while (WRAPPERS.test(path.at(depth - 1)!.type)) depth--
  const [whole, parent] = [path.at(depth)!, path.at(depth - 1)!]
  if (isWritten(whole, parent, path.at(depth - 2)!)) return 'written'
  const isCalled =
    parent.type === 'CallExpression' ? parent.callee === whole : parent.type === 'TaggedTemplateExpression'
  return isCalled ? 'called' : 'read'
}

export function isNoReference(node: Node, parent: Node): boolean {
  if (parent.type === 'MemberExpression') return parent.property === node && !parent.computed
  if (parent.type === 'Property') return parent.key === node && !parent.computed && !parent.shorthand
  return parent.type === 'TSTypeReference' || parent.type === 'TSQualifiedName'
}

/** Every `name.member` that is read under `root`; nothing if the name is used in any other way, but in `declaration`. */
export function memberReads(name: string, root: Node, declaration: Node): MemberUse[] | undefined {
  let uses: MemberUse[] | undefined = []
  walk(root, (node, path) => {
    if (node.type !== 'Identifier' && node.type !== 'JSXIdentifier') return
    if (node.name === 'eval') uses = undefined
    if (node.name !== name || path.includes(declaration)) return
    const member = path.at(-2)!
    if (isNoReference(node, member)) return
    if (
      member.type !== 'MemberExpression' ||
      member.property.type !== 'Identifier' ||
      member.computed ||
      member.optional
    )
      return void (uses = undefined)

    const role = roleOf(path.slice(0, -1))
    if (role === 'written') uses = undefined
    uses?.push({ member: member as StaticMemberExpression, isCalled: role === 'called' })
  })
  return uses
}

/** What a file imports by name from the modules that `isFrom` accepts. */
export function importsOf(
  program: Program,
  isFrom: (path: string) => boolean
): { name: string; local: string; node: Node }[] {
  return program.body
    .flatMap((node) => (node.type === 'ImportDeclaration' && isFrom(node.source.value) ? node.specifiers : []))
    .flatMap((node) =>
      node.type === 'ImportSpecifier' && node.imported.type === 'Identifier'
        ? { name: node.imported.name, local: node.local.name, node }
        : []
    )
}
