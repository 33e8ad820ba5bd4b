/** Asks TypeScript's checker which parts of an API would show no text in an editor. */
import ts from 'typescript'

export interface Part {
  /** The way to it from an export, such as `engine.addEntity`. */
  name: string
  declaration: ts.Declaration
}

export interface Survey {
  parts: Part[]
  undocumented: Part[]
}

const isOurs = (node: ts.Node): boolean => !node.getSourceFile().fileName.includes('/node_modules/')

const hasTag = (node: ts.Node, name: string): boolean => ts.getJSDocTags(node).some((tag) => tag.tagName.text === name)

const isHidden = (node: ts.Declaration): boolean =>
  (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier) !== 0 ||
  hasTag(node, 'internal')

/** One letter is a coordinate or a channel, which its type explains. Nobody types the other names after a dot. */
const NEEDS_NO_COMMENT = /^(.|__.*|prototype|.*\W.*)$/

/** A type that is written out in a member, a signature or a type argument is explained by the comment of what holds it. */
const INLINE_PLACES = [
  ts.isTypeElement,
  ts.isClassElement,
  ts.isFunctionLike,
  ts.isTypeReferenceNode,
  ts.isImportTypeNode
]
const isInline = (node: ts.Node): boolean =>
  ts.findAncestor(node.parent, (each) => INLINE_PLACES.some((isPlace) => isPlace(each))) !== undefined

/** An error's `name`, for one, means what it does on any error. */
const overridesLibrary = (type: ts.Type, member: ts.Symbol): boolean =>
  (type.getBaseTypes() ?? []).some((base) => base.getProperty(member.name)?.declarations?.some((each) => !isOurs(each)))

/**
 * Looks at each export of the entries, and at the members of every type that one leads to: through properties,
 * parameters, results and type arguments. Two kinds of type are left out: those of libraries, and classes that no entry
 * exports, which are the machinery behind the API.
 */
export function survey(program: ts.Program, entries: string[]): Survey {
  const checker = program.getTypeChecker()
  const resolve = (symbol: ts.Symbol): ts.Symbol =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol
  const exported = entries.flatMap((entry) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)!)!)
  )
  const named = new Set(exported.map(resolve))
  const parts = new Map<ts.Declaration, Part>()
  const undocumented: Part[] = []
  const seen = new Set<ts.Type>()
  /** The search is breadth first, so that a part is reported under its shortest name. */
  const queue: [type: ts.Type, name: string][] = []

  const hasText = (owner: ts.Symbol | ts.Signature): boolean =>
    owner.getDocumentationComment(checker).length > 0 || owner.getJsDocTags().some(({ name }) => name === 'deprecated')

  /** Editors take the comment from the end of a chain of re-exports, and for `const { a } = b` from `b.a`. */
  function origin(symbol: ts.Symbol): ts.Symbol {
    const target = resolve(symbol)
    const node = target.valueDeclaration
    if (!node || !ts.isBindingElement(node)) return target
    return checker.getTypeAtLocation(node.parent).getProperty((node.propertyName ?? node.name).getText()) ?? target
  }

  function judge(symbol: ts.Symbol, name: string): void {
    const target = origin(symbol)
    const declarations = target.declarations ?? []
    const [declaration] = declarations
    if (!declaration || !isOurs(declaration) || isHidden(declaration) || parts.has(declaration)) return
    for (const each of declarations) parts.set(each, { name, declaration: each })
    if (!hasText(target) && !isInline(declaration)) undocumented.push({ name, declaration })
    if (target.flags & (ts.SymbolFlags.Module | ts.SymbolFlags.Enum))
      for (const member of checker.getExportsOfModule(target)) judge(member, `${name}.${member.name}`)
    const isTypeOnly = symbol.declarations?.some(ts.isTypeOnlyExportDeclaration)
    if (target.flags & ts.SymbolFlags.Value && !isTypeOnly) queue.push([checker.getTypeOfSymbol(target), name])
    if (target.flags & ts.SymbolFlags.Type) queue.push([checker.getDeclaredTypeOfSymbol(target), name])
  }

  function follow(type: ts.Type, name: string): void {
    const inner = [...(type.aliasTypeArguments ?? []), ...(type.isUnionOrIntersection() ? type.types : [])]
    if (type.flags & ts.TypeFlags.Object) {
      if ((type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference)
        inner.push(...checker.getTypeArguments(type as ts.TypeReference))
      const declaration = type.symbol?.declarations?.[0]
      if (declaration && isOurs(declaration) && (!ts.isClassDeclaration(declaration) || named.has(type.symbol))) {
        for (const member of type.getProperties())
          if (!NEEDS_NO_COMMENT.test(member.name) && !overridesLibrary(type, member))
            judge(member, `${name}.${member.name}`)
        for (const signature of [...type.getCallSignatures(), ...type.getConstructSignatures()])
          inner.push(signature.getReturnType(), ...signature.parameters.map((each) => checker.getTypeOfSymbol(each)))
      }
    }
    for (const each of inner) queue.push([each, name])
  }

  for (const symbol of exported) judge(symbol, symbol.name)
  for (const [type, name] of queue) if (seen.size < seen.add(type).size) follow(type, name)
  return { parts: [...parts.values()], undocumented }
}
