/**
 * Makes the imports of a built library mean the same in any project.
 *
 * The compiler names an inferred type by the file that declares it, which only this machine has, and it leaves the
 * aliases of a tsconfig as they were written.
 */
import { dirname, resolve } from 'node:path'
import MagicString from 'magic-string'
import ts from 'typescript'
import { displayPath } from '../project/files.js'
import { isWithin } from '../project/paths.js'
import { isFixed, type LoadedProgram } from '../type-check/typescript5-program.js'

interface Library extends LoadedProgram {
  dir: string
  /** The folder of its entry. */
  sources: string
}

/** The modules in which a type of the SDK is looked for, in this order. */
const PUBLIC_MODULES = ['ecs', 'math', 'react-ecs', 'players', 'network', 'message-bus', 'observables', 'server'].map(
  (name) => `@dcl/sdk/${name}`
)

/** Each module's name in a file, with the first name that an `import("…").Name` takes from it. */
function importsIn(file: ts.SourceFile): { literal: ts.StringLiteral; member?: string }[] {
  const found: { literal: ts.StringLiteral; member?: string }[] = []
  const firstOf = (name: ts.EntityName): string => (ts.isIdentifier(name) ? name.text : firstOf(name.left))
  const add = (node: ts.Node | undefined, name?: ts.EntityName): void => {
    if (node && ts.isStringLiteral(node)) found.push({ literal: node, member: name && firstOf(name) })
  }
  const visit = (node: ts.Node): void => {
    if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) add(node.moduleSpecifier)
    else if (ts.isImportTypeNode(node) && ts.isLiteralTypeNode(node.argument))
      add(node.argument.literal, node.qualifier)
    else if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword) add(node.arguments[0])
    node.forEachChild(visit)
  }
  visit(file)
  return found
}

/** An error for each import of the SDK by a name that users of the official one lack. */
export function importsOfDiorama(dir: string, file: ts.SourceFile): string[] {
  return importsIn(file).flatMap(({ literal }) => {
    const name = literal.text.replace(/^diorama-sdk(?=\/|$)/, '@dcl/sdk')
    if (name === literal.text) return []
    const { line, character } = file.getLineAndCharacterOfPosition(literal.getStart(file))
    const remedy = name.endsWith('/test') ? 'Import it only from tests.' : `Import "${name}", which works with both.`
    return `${displayPath(dir, file.fileName)}:${line + 1}:${character + 1}: error: users of the official SDK have no "${literal.text}". ${remedy}`
  })
}

/** The public module that exports what `target` exports as `member`. */
function publicModuleOf({ program, resolveImport }: Library, target: string, member: string, importer: string) {
  const checker = program.getTypeChecker()
  const exportOf = (path: string | undefined): ts.Symbol | undefined => {
    const file = path && program.getSourceFile(path)
    const module = file && checker.getSymbolAtLocation(file)
    const symbol = module ? checker.tryGetMemberInModuleExports(member, module) : undefined
    return symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol
  }
  const wanted = exportOf(target)
  return wanted && PUBLIC_MODULES.find((name) => exportOf(resolveImport(name, importer)) === wanted)
}

/** Rewrites `text`, which was made of `source` and is to be written to `path`. */
export function withPortableImports(
  library: Library,
  source: ts.SourceFile,
  path: string,
  text: string
): { text: string; errors: string[] } {
  const file = ts.createSourceFile(path, text, ts.ScriptTarget.Latest)
  const written = new Set(importsIn(source).map(({ literal }) => literal.text))
  const edit = new MagicString(text)
  const errors = new Set<string>()
  for (const { literal, member } of importsIn(file)) {
    const name = literal.text
    const target = library.resolveImport(name, source.fileName)
    if (!target || PUBLIC_MODULES.includes(name)) continue
    const rename = (to: string): void => void edit.overwrite(literal.getStart(file) + 1, literal.end - 1, to)
    if (isWithin(library.sources, resolve(target))) {
      const nearby = displayPath(dirname(source.fileName), target).replace(/(?:\.d)?\.([cm]?)[jt]sx?$/, '.$1js')
      rename(nearby.startsWith('../') ? nearby : `./${nearby}`)
      continue
    }
    const publicName = member && isFixed(target) && publicModuleOf(library, target, member, source.fileName)
    const label = displayPath(library.dir, source.fileName)
    if (publicName) rename(publicName)
    else if (name.startsWith('.') && written.has(name))
      errors.add(`${label}: error: "${name}" lies outside src, and would not be published. Move it there.`)
    else if (name.startsWith('.') || (isFixed(target) && !written.has(name) && !name.startsWith('@dcl/sdk/')))
      errors.add(
        `${label}: error: an export's inferred type uses ${member ?? name}, which no module of @dcl/sdk exports. Write that export's type out.`
      )
  }
  return { text: edit.toString(), errors: [...errors] }
}
