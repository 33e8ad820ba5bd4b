/**
 * Says what an expression is sure to evaluate to. It follows imports, re-exports, namespaces, `require`, `import()` and
 * constants, and gives nothing as soon as another value is possible.
 */
import type { Node } from 'oxc-parser'
import { type Binding, isFixed } from './bindings.js'
import { sdkExportsOf } from './sdk-names.js'
import type { SourceFile, Syntax } from './source-file.js'
import { isFunction, isType, keyOf, parentOf, unwrapped } from './syntax.js'

export type Meaning =
  /** One of the exports in `sdk-names.ts`. */
  | { kind: 'sdk'; name: string }
  | { kind: 'sdk-module'; exports: ReadonlyMap<string, string> }
  | { kind: 'module'; file: SourceFile }
  | { kind: 'promise'; of: Meaning }
  /** The value that this expression or declaration had when it was bound to a name. */
  | { kind: 'code'; file: SourceFile; node: Node }

/** How a file gets each of its exports: from a node of its own, or as an export of another file. */
interface Exports {
  named: Map<string, Node | { from: string; name: string | undefined }>
  /** The paths after `export * from`. */
  starred: string[]
}

const nameOf = (node: Node): string =>
  node.type === 'Identifier' ? node.name : String((node as { value: unknown }).value)

function exportsOf({ program, bindings }: Syntax): Exports {
  const exports: Exports = { named: new Map(), starred: [] }
  for (const node of program.body) {
    if (isType(node)) continue
    if (node.type === 'ExportAllDeclaration') {
      if (node.exported) exports.named.set(nameOf(node.exported), { from: node.source.value, name: undefined })
      else exports.starred.push(node.source.value)
    } else if (node.type === 'ExportDefaultDeclaration' && !isType(node.declaration)) {
      const { declaration } = node
      exports.named.set('default', (declaration.type === 'FunctionDeclaration' && declaration.id) || declaration)
    } else if (node.type === 'ExportNamedDeclaration') {
      for (const { local, exported } of node.specifiers.filter((each) => !isType(each)))
        exports.named.set(nameOf(exported), node.source ? { from: node.source.value, name: nameOf(local) } : local)
    }
  }
  for (const binding of bindings.all)
    if (binding.scope.node === program && isDeclaredExport(binding))
      exports.named.set(binding.name, binding.declarations[0])
  return exports
}

/** The statement that declares a name, without its `export`. */
export function statementOf(name: Node): Node {
  return /Declaration$/.test(name.type) ? name : statementOf(parentOf(name))
}

export const isDeclaredExport = ({ kind, declarations }: Binding): boolean =>
  kind !== 'parameter' && declarations.some((name) => parentOf(statementOf(name)).type === 'ExportNamedDeclaration')

/** The path of a `require('…')` or an `import('…')`. */
function loadedPath({ bindings }: Syntax, node: Node): string | undefined {
  const isRequire =
    node.type === 'CallExpression' &&
    node.callee.type === 'Identifier' &&
    node.callee.name === 'require' &&
    !bindings.of(node.callee)
  const given = node.type === 'ImportExpression' ? node.source : isRequire ? node.arguments[0] : undefined
  const path = given && unwrapped(given)
  if (path?.type === 'TemplateLiteral' && path.expressions.length === 0) return path.quasis[0].value.cooked ?? undefined
  return path?.type === 'Literal' && typeof path.value === 'string' ? path.value : undefined
}

export class Meanings {
  private readonly ofBindings = new Map<Binding, Meaning | undefined>()
  private readonly exports = new Map<SourceFile, Exports>()

  /** `reachingSdk` has the files that import one of the SDK's special exports, directly or through other files. */
  constructor(readonly reachingSdk: ReadonlySet<SourceFile>) {}

  of(file: SourceFile, given: Node): Meaning | undefined {
    const syntax = file.syntax!
    if (syntax.bindings.isDynamic) return undefined
    const node = unwrapped(given)
    switch (node.type) {
      case 'Identifier':
      case 'JSXIdentifier':
        return this.ofBinding(file, syntax.bindings.of(node))
      case 'MemberExpression':
      case 'JSXMemberExpression':
        return this.member(this.of(file, node.object), keyOf(node))
      case 'AwaitExpression': {
        const awaited = this.of(file, node.argument)
        return awaited?.kind === 'promise' ? awaited.of : undefined
      }
      case 'TSExternalModuleReference':
        return this.ofModule(file, node.expression.value)
      default: {
        const path = loadedPath(syntax, node)
        const module = path === undefined ? undefined : this.ofModule(file, path)
        return module && node.type === 'ImportExpression' ? { kind: 'promise', of: module } : module
      }
    }
  }

  /** The name of the SDK's export that an expression is, if it is one. */
  sdkName(file: SourceFile, node: Node): string | undefined {
    const meaning = this.of(file, node)
    return meaning?.kind === 'sdk' ? meaning.name : undefined
  }

  ofBinding(file: SourceFile, binding: Binding | undefined): Meaning | undefined {
    if (!binding || file.syntax!.bindings.isDynamic) return undefined
    if (!this.ofBindings.has(binding)) {
      // Names that are defined by each other mean nothing.
      this.ofBindings.set(binding, undefined)
      if (isFixed(binding)) this.ofBindings.set(binding, this.ofTarget(file, binding.declarations[0]))
    }
    return this.ofBindings.get(binding)
  }

  ofModule(importer: SourceFile, path: string): Meaning | undefined {
    const file = importer.imports.get(path)
    if (file) return { kind: 'module', file }
    const exports = sdkExportsOf(path)
    return exports && { kind: 'sdk-module', exports }
  }

  /** Every export that is known of a module. */
  membersOf(module: Meaning): Meaning[] {
    return [...this.exportNames(module, new Set())].flatMap((name) => this.member(module, name) ?? [])
  }

  private exportNames(module: Meaning | undefined, seen: Set<SourceFile>): Set<string> {
    if (module?.kind === 'sdk-module') return new Set(module.exports.keys())
    if (module?.kind !== 'module' || seen.has(module.file)) return new Set()
    const { named, starred } = this.exportsOf(module.file)
    seen.add(module.file)
    const others = starred.flatMap((path) => [...this.exportNames(this.ofModule(module.file, path), seen)])
    return new Set([...named.keys(), ...others])
  }

  /** What a declaration gives to a name or to a pattern. */
  private ofTarget(file: SourceFile, target: Node): Meaning | undefined {
    const parent = parentOf(target)
    switch (parent.type) {
      case 'VariableDeclarator':
        return parent.init ? this.ofValue(file, parent.init) : undefined
      case 'Property':
        return this.member(this.ofTarget(file, parentOf(parent)), keyOf(parent))
      case 'ImportSpecifier':
      case 'ImportDefaultSpecifier':
      case 'ImportNamespaceSpecifier': {
        const module = this.ofModule(file, (parentOf(parent) as { source: { value: string } }).source.value)
        if (parent.type === 'ImportNamespaceSpecifier') return module
        return this.member(module, parent.type === 'ImportSpecifier' ? nameOf(parent.imported) : 'default')
      }
      default:
        return isFunction(parent) || parent.type === 'TSEnumDeclaration'
          ? { kind: 'code', file, node: parent }
          : undefined
    }
  }

  private ofValue(file: SourceFile, node: Node): Meaning {
    return this.of(file, node) ?? { kind: 'code', file, node: unwrapped(node) }
  }

  /** A large library that has nothing to do with the SDK is not worth parsing. */
  private exportsOf(file: SourceFile): Exports {
    if (!this.exports.has(file)) {
      const syntax = !file.isLibrary || this.reachingSdk.has(file) ? file.syntax : undefined
      this.exports.set(
        file,
        syntax && !syntax.bindings.isDynamic ? exportsOf(syntax) : { named: new Map(), starred: [] }
      )
    }
    return this.exports.get(file)!
  }

  /** `asked` holds the questions that are open, since files may pass an export round in a circle. */
  private member(
    module: Meaning | undefined,
    name: string | undefined,
    asked = new Set<string>()
  ): Meaning | undefined {
    if (name === undefined) return undefined
    if (module?.kind === 'sdk-module')
      return module.exports.has(name) ? { kind: 'sdk', name: module.exports.get(name)! } : undefined
    if (module?.kind === 'sdk' && module.name === 'ReactEcs' && name === 'createElement') return { kind: 'sdk', name }
    if (module?.kind !== 'module') return undefined
    const { file } = module
    if (asked.size === asked.add(`${name} ${file.path}`).size) return undefined
    const { named, starred } = this.exportsOf(file)
    const origin = named.get(name)
    if (origin && 'type' in origin) {
      // `export default name` takes the value once, and `export { name }` follows it. Either is known only if it is fixed.
      return origin.type === 'Identifier' ? this.of(file, origin) : this.ofValue(file, origin)
    }
    if (origin) {
      const other = this.ofModule(file, origin.from)
      return origin.name === undefined ? other : this.member(other, origin.name, asked)
    }
    // If two of these have the name, the bundler refuses its import.
    for (const path of name === 'default' ? [] : starred) {
      const found = this.member(this.ofModule(file, path), name, asked)
      if (found) return found
    }
    return undefined
  }
}
