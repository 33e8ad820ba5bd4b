/**
 * Finds the declaration that each name in a file refers to, by the scope rules of JavaScript and TypeScript.
 *
 * Only values count. Types and `declare`d names are erased by the compiler, so they hide nothing.
 */
import type { Node, Program } from 'oxc-parser'
import { contains, forEachChild, isFunction, parentOf, useOf } from './syntax.js'

export type Name = Extract<Node, { type: 'Identifier' | 'JSXIdentifier' }>

export interface Scope {
  node: Node
  parent: Scope | undefined
  names: Map<string, Binding>
  /** The scope that takes this one's `var`s: that of a function's body, a static block, a namespace or the file. */
  varScope: Scope
}

export interface Binding {
  name: string
  /** Anything that code can change by other means than its name is a `var`, such as the export of a namespace. */
  kind: 'var' | 'let' | 'const' | 'function' | 'class' | 'enum' | 'import' | 'parameter'
  scope: Scope
  /** The name in each of its declarations. */
  declarations: Name[]
  references: Name[]
}

export interface Bindings {
  /** The binding of a declared or a used name. Nothing for a global. */
  of(name: Node): Binding | undefined
  all: Binding[]
  /** The names that the file uses and does not declare. */
  globals: Set<string>
  /** Whether some name may mean another thing than it seems to, as in a file with a direct `eval` or a `with`. */
  isDynamic: boolean
  /** Whether the file has an import or an export. */
  isModule: boolean
  /** What a name would refer to, if it stood at this node. */
  lookUp(name: string, at: Node): Binding | undefined
}

export function lookUpIn(scope: Scope | undefined, name: string): Binding | undefined {
  while (scope && !scope.names.has(name)) scope = scope.parent
  return scope?.names.get(name)
}

/** Whether the name is given its value once, where it is declared. */
export const isFixed = ({ kind, declarations, references }: Binding): boolean =>
  kind !== 'var' &&
  kind !== 'parameter' &&
  declarations.length === 1 &&
  references.every((reference) => useOf(reference) !== 'written')

/** The names that a pattern declares. */
export function namesIn(pattern: Node | null): Name[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern]
    case 'ObjectPattern':
      return pattern.properties.flatMap(namesIn)
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn)
    case 'Property':
      return namesIn(pattern.value)
    case 'AssignmentPattern':
      return namesIn(pattern.left)
    case 'RestElement':
      return namesIn(pattern.argument)
    case 'TSParameterProperty':
      return namesIn(pattern.parameter)
    case 'TSQualifiedName':
      return [...namesIn(pattern.left), ...namesIn(pattern.right)]
    default:
      return []
  }
}

/** Whether a name stands for a variable, and not for a property, a label, or another file's export. */
function isReference(name: Name, key: string): boolean {
  const parent = parentOf(name)
  if (name.type === 'JSXIdentifier')
    return key === 'object' || (parent.type === 'JSXOpeningElement' && !/^[a-z]|-/.test(name.name))
  if (key === 'key' || key === 'property') return 'computed' in parent && parent.computed
  if (parent.type === 'ExportSpecifier') return key === 'local' && !(parentOf(parent) as { source?: Node }).source
  if (parent.type === 'TSQualifiedName') return key === 'left'
  return !/^(id|label|meta|imported|exported)$/.test(key)
}

const BLOCKS = /^(BlockStatement|For(In|Of)?Statement|SwitchStatement|CatchClause)$/
const VAR_SCOPES = /^(StaticBlock|TSModuleBlock)$/

class Resolver {
  readonly all: Binding[] = []
  readonly byName = new Map<Node, Binding>()
  readonly scopes = new Map<Node, Scope>()
  readonly uses: [Name, Scope][] = []
  hasWith = false
  /** The members of each enum and namespace, which all of its declarations share. */
  private readonly members = new Map<Binding, Scope['names']>()

  constructor(private readonly isModule: boolean) {}

  run(program: Program): void {
    const pending: [Node, string, Scope][] = [[program, '', this.open(program, undefined, true)]]
    for (let next = pending.pop(); next; next = pending.pop()) {
      const [node, key, outer] = next
      if (node.type === 'Identifier' || node.type === 'JSXIdentifier') {
        if (!this.byName.has(node) && isReference(node, key)) this.uses.push([node, outer])
      }
      const inner = this.enter(node, outer)
      forEachChild(node, (child, childKey) => pending.push([child, childKey, scopeFor(node, childKey, outer, inner)]))
    }
  }

  private open(node: Node, parent: Scope | undefined, takesVars = false, names: Scope['names'] = new Map()): Scope {
    const scope = { node, parent, names, varScope: parent?.varScope } as Scope
    if (takesVars) scope.varScope = scope
    this.scopes.set(node, scope)
    return scope
  }

  private declare(name: Name, kind: Binding['kind'], scope: Scope): Binding {
    let binding = scope.names.get(name.name)
    if (!binding) {
      binding = { name: name.name, kind, scope, declarations: [], references: [] }
      scope.names.set(name.name, binding)
      this.all.push(binding)
    }
    binding.declarations.push(name)
    this.byName.set(name, binding)
    return binding
  }

  /** What a namespace exports is a property of its object, which each block of that namespace sees. */
  private declareIn(statement: Node, name: Name, kind: Binding['kind'], scope: Scope): Binding {
    const isMember = scope.node.type === 'TSModuleBlock' && parentOf(statement).type === 'ExportNamedDeclaration'
    if (isMember) return this.declare(name, 'var', scope.parent!)
    return this.declare(name, kind, kind === 'var' ? scope.varScope : scope)
  }

  private openMembers(node: Node, binding: Binding, parent: Scope): Scope {
    if (!this.members.has(binding)) this.members.set(binding, new Map())
    return this.open(node, parent, false, this.members.get(binding))
  }

  /** Declares what the node declares, and returns the scope of the nodes inside it. */
  private enter(node: Node, outer: Scope): Scope {
    switch (node.type) {
      case 'VariableDeclaration': {
        const kind = node.kind === 'var' || node.kind === 'let' ? node.kind : 'const'
        for (const { id } of node.declarations) for (const name of namesIn(id)) this.declareIn(node, name, kind, outer)
        return outer
      }
      case 'ImportSpecifier':
      case 'ImportDefaultSpecifier':
      case 'ImportNamespaceSpecifier':
        this.declare(node.local, 'import', outer)
        return outer
      case 'TSImportEqualsDeclaration':
        this.declareIn(node, node.id, 'var', outer)
        return outer
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression': {
        // Outside strict code, a function that a block declares is also a variable of the function around that block.
        const kind = this.isModule || outer === outer.varScope ? 'function' : 'var'
        if (node.id && node.type === 'FunctionDeclaration') this.declareIn(node, node.id, kind, outer)
        else if (node.id) outer = this.declare(node.id, 'function', this.open(node, outer)).scope
        const scope = this.open(node, outer, true)
        for (const name of node.params.flatMap(namesIn)) this.declare(name, 'parameter', scope)
        return scope
      }
      case 'ClassDeclaration':
        if (node.id) this.declareIn(node, node.id, 'class', outer)
        return outer
      case 'ClassExpression':
        return node.id ? this.declare(node.id, 'class', this.open(node, outer)).scope : outer
      case 'PropertyDefinition':
      case 'AccessorProperty':
        return this.open(node, outer, true)
      case 'TSEnumDeclaration': {
        const scope = this.openMembers(node, this.declareIn(node, node.id, 'enum', outer), outer)
        for (const { id } of node.body.members)
          this.declare(
            id.type === 'Literal' ? Object.assign(id as Node as Name, { name: id.value }) : (id as Name),
            'var',
            scope
          )
        return scope
      }
      case 'TSModuleDeclaration': {
        const [first, ...nested] = namesIn(node.id)
        let scope = this.openMembers(node, this.declareIn(node, first, 'var', outer), outer)
        for (const name of nested) scope = this.openMembers(node, this.declare(name, 'var', scope), scope)
        return scope
      }
      case 'WithStatement':
        this.hasWith = true
        return outer
      default: {
        if (VAR_SCOPES.test(node.type)) return this.open(node, outer, true)
        if (!BLOCKS.test(node.type)) return outer
        const scope = this.open(node, outer, node.type === 'BlockStatement' && isFunction(parentOf(node)))
        if (node.type === 'CatchClause') for (const name of namesIn(node.param)) this.declare(name, 'parameter', scope)
        return scope
      }
    }
  }
}

/** A few children are evaluated outside the scope that their parent opens. */
function scopeFor(parent: Node, key: string, outer: Scope, inner: Scope): Scope {
  if (key === 'discriminant' || key === 'key') return outer
  if (key !== 'decorators') return inner
  const isOfParameter = isFunction(outer.node) && !parent.type.startsWith('Class')
  return isOfParameter ? outer.parent! : outer
}

/**
 * With a strict tsconfig, esbuild lets a function that a block declares leak into the function around that block, as
 * sloppy code does. A use of that name beside the block then means one thing to the language and another to the bundler.
 */
function hasLeakingFunction(all: Binding[], uses: [Name, Scope][]): boolean {
  const inBlocks = all.filter(
    ({ kind, scope }) => kind === 'function' && scope !== scope.varScope && !isFunction(scope.node)
  )
  return inBlocks.some(({ name, scope: { varScope } }) =>
    uses.some(([use, scope]) => {
      if (use.name !== name || !contains(varScope.node, use)) return false
      const found = lookUpIn(scope, name)
      return (
        !found ||
        !contains(varScope.node, found.scope.node) ||
        (found.scope === varScope && found.kind !== 'let' && found.kind !== 'const')
      )
    })
  )
}

export function resolveBindings(program: Program): Bindings {
  const isModule = program.body.some(({ type }) => /^(Import|Export\w+)Declaration$/.test(type))
  const resolver = new Resolver(isModule)
  resolver.run(program)
  const { all, byName, scopes, uses } = resolver
  const globals = new Set<string>()
  let isDynamic = resolver.hasWith || hasLeakingFunction(all, uses)
  // The resolver meets the last statement first.
  for (const [name, scope] of uses.reverse()) {
    const binding = lookUpIn(scope, name.name)
    if (binding) byName.set(name, binding)
    else globals.add(name.name)
    binding?.references.push(name)
    isDynamic ||= !binding && name.name === 'eval' && useOf(name) === 'called'
  }
  function lookUp(name: string, at: Node): Binding | undefined {
    let node = at
    while (!scopes.has(node)) node = parentOf(node)
    const scope = scopes.get(node)!
    const isOutside = node.type === 'SwitchStatement' && at.end <= node.discriminant.end
    return lookUpIn(isOutside ? scope.parent : scope, name)
  }
  return { of: (name) => byName.get(name), all, globals, isDynamic, isModule, lookUp }
}
