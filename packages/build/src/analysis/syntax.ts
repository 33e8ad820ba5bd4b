/** Parses a source file, and answers the questions about its tree that need no scopes. Types are passed over throughout. */
import { type Node, parseSync, type Program, visitorKeys } from 'oxc-parser'

/** These nodes change nothing about the expression inside them. */
const WRAPPER = /^(Parenthesized|Chain|TSAs|TSSatisfies|TSNonNull|TSInstantiation)Expression$|^TSTypeAssertion$/
const TYPE_KEY = /^(typeAnnotation|typeParameters|typeArguments|superTypeArguments|returnType|implements)$/
const TYPE_NODE =
  /^TS(InterfaceDeclaration|TypeAliasDeclaration|DeclareFunction|IndexSignature|Abstract\w+|EmptyBody\w+)$/

const VALUE_KEYS = new Map(
  Object.entries(visitorKeys).map(([type, keys]) => [type, keys.filter((key) => !TYPE_KEY.test(key))])
)
const TYPE_NODES = new Set([...VALUE_KEYS.keys()].filter((type) => TYPE_NODE.test(type)))
const MAY_BE_TYPE = new Set(
  [...VALUE_KEYS.keys()].filter((type) => /^TS|Declaration$|Specifier$|Definition$/.test(type))
)
const WRAPPERS = new Set([...VALUE_KEYS.keys()].filter((type) => WRAPPER.test(type)))

export interface SyntaxFault {
  message: string
  /** An offset into the source. */
  at: number
}

/** Whether the compiler erases this node. */
export function isType(node: Node): boolean {
  if (!MAY_BE_TYPE.has(node.type)) return false
  const { declare, importKind, exportKind } = node as { declare?: boolean; importKind?: string; exportKind?: string }
  return declare === true || importKind === 'type' || exportKind === 'type' || TYPE_NODES.has(node.type)
}

export function forEachChild(node: Node, visit: (child: Node, key: string) => void): void {
  for (const key of VALUE_KEYS.get(node.type)!) {
    const child = (node as unknown as Record<string, Node | (Node | null)[] | null | undefined>)[key]
    if (Array.isArray(child)) {
      for (const item of child) if (item && !isType(item)) visit(item, key)
    } else if (child && !isType(child)) visit(child, key)
  }
}

/** Visits each node before those inside it. A visit that returns `false` skips those. */
export function walk(root: Node, visit: (node: Node) => unknown): void {
  // A list in place of recursion, since generated code can nest thousands deep.
  const pending = [root]
  const children: Node[] = []
  const collect = (child: Node): void => void children.push(child)
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (visit(node) === false) continue
    forEachChild(node, collect)
    while (children.length > 0) pending.push(children.pop()!)
  }
}

/** The language is that of the path's extension. Each node of the result has its `parent`. */
export function parse(path: string, source: string): Program | SyntaxFault {
  const name = /\.[cm]?[jt]sx?$/.test(path) ? path : `${path}.js`
  let { program, errors } = parseSync(name, source, { sourceType: 'unambiguous' })
  const [fault] = errors
  // A CommonJS file may return at its top level.
  if (fault) ({ program, errors } = parseSync(name, source, { sourceType: 'commonjs' }))
  if (errors.length > 0) return { message: fault.message, at: fault.labels[0]?.start ?? 0 }
  walk(program, (parent) => forEachChild(parent, (child) => ((child as { parent?: Node | null }).parent = parent)))
  return program
}

export const parentOf = (node: Node): Node => node.parent as Node

/** The expression without the brackets and type assertions around it. */
export function unwrapped(node: Node): Node {
  while (WRAPPERS.has(node.type)) node = (node as { expression: Node }).expression
  return node
}

/** The expression with all the brackets and type assertions around it. */
export function wrapped(node: Node): Node {
  while (WRAPPERS.has(parentOf(node).type)) node = parentOf(node)
  return node
}

export const isFunction = (node: Node): node is Extract<Node, { type: FunctionType }> =>
  node.type === 'FunctionDeclaration' || node.type === 'FunctionExpression' || node.type === 'ArrowFunctionExpression'
type FunctionType = 'ArrowFunctionExpression' | Extract<Node, { generator: boolean }>['type']

export const contains = (outer: Node, inner: Node): boolean => outer.start <= inner.start && inner.end <= outer.end

/** The name of a member expression's property, or of an object's key, if the syntax says what it is. */
export function keyOf(node: Node): string | undefined {
  const key = 'property' in node ? node.property : 'key' in node ? node.key : undefined
  if (key?.type === 'Literal') return String(key.value)
  const isName = key?.type === 'Identifier' || key?.type === 'JSXIdentifier'
  return isName && !('computed' in node && node.computed) ? key.name : undefined
}

function isWritten(node: Node, parent: Node): boolean {
  switch (parent.type) {
    case 'UnaryExpression':
      return parent.operator === 'delete'
    case 'Property':
      return parent.value === node && parentOf(parent).type === 'ObjectPattern'
    case 'AssignmentExpression':
    case 'AssignmentPattern':
    case 'ForInStatement':
    case 'ForOfStatement':
      return parent.left === node
    default:
      return parent.type === 'UpdateExpression' || parent.type === 'ArrayPattern' || parent.type === 'RestElement'
  }
}

/** What the code around a name or a member expression does with it. */
export function useOf(node: Node): 'read' | 'written' | 'called' {
  const whole = wrapped(node)
  const parent = parentOf(whole)
  if (isWritten(whole, parent)) return 'written'
  const callee =
    parent.type === 'CallExpression' ? parent.callee : parent.type === 'TaggedTemplateExpression' && parent.tag
  return callee === whole ? 'called' : 'read'
}

/** Whether a statement begins with this node. With no semicolon before it, a bracket there would continue the line above. */
export function startsStatement(node: Node): boolean {
  const parent = parentOf(node)
  return parent.start === node.start && (parent.type === 'ExpressionStatement' || startsStatement(parent))
}

/** Whether an expression is a name, or names joined by dots. Such an expression can be written twice, or left out. */
export const isPath = (node: Node): boolean =>
  node.type === 'MemberExpression' ? !node.computed && isPath(node.object) : node.type === 'Identifier'
