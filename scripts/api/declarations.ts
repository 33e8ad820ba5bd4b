/** Follows exports through the built `.d.ts` files. TypeScript 7 has no API for that, so the files are parsed. */
import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { type Node, parseSync, Visitor } from 'oxc-parser'
import { withoutUnpublished } from './unpublished.js'

/** A name in a file. `*` is the file as a namespace, and a file of another package has only its import path. */
export interface Place {
  file: string
  name: string
}

interface Declarations {
  /** By local name. An overloaded function, or a type and a value of one name, have several. */
  own: Map<string, { text: string; uses: Place[] }[]>
  imports: Map<string, Place>
  exports: Map<string, Place>
  stars: string[]
}

/** Users are handed these packages' objects, and cannot make them. */
const ONLY_RETURNED = /packages.(crdt|host|sandbox|testing|world|server(?!.*bot))/

const isOurs = (file: string): boolean => file.endsWith('.d.ts')
const nameOf = (node: { name: string } | { value: string }): string => ('name' in node ? node.name : node.value)

export function fileOf(specifier: string, from = '.'): string {
  if (!/^(\.|@diorama\/)/.test(specifier)) return specifier
  const file = specifier.startsWith('.')
    ? join(dirname(from), specifier)
    : fileURLToPath(import.meta.resolve(specifier))
  return file.replace(/\.js$/, '.d.ts')
}

function namesIn(node: Node): string[] {
  if (node.type === 'VariableDeclaration') return node.declarations.map(({ id }) => nameOf(id as { name: string }))
  return 'id' in node && node.id && 'name' in node.id ? [node.id.name] : []
}

function parse(file: string): Declarations {
  const source = withoutUnpublished(readFileSync(file, 'utf8'))
    .replace(/\/\*\*[^]*?\*\//g, '')
    .replace(/^ +(private |protected |#private;).*$/gm, '')
    .replace(/^ +constructor\(.*\);$/gm, (line) => (ONLY_RETURNED.test(file) ? '' : line))
  const { program } = parseSync(file, source)
  const found: Declarations = { own: new Map(), imports: new Map(), exports: new Map(), stars: [] }
  const uses: (Place & { at: number })[] = []
  const use = (node: Node | null, from = file): void => {
    while (node?.type === 'TSQualifiedName') node = node.left
    if (node?.type === 'Identifier') uses.push({ file: from, name: node.name, at: node.start })
  }
  new Visitor({
    TSTypeReference: ({ typeName }) => use(typeName),
    TSTypeQuery: ({ exprName }) => use(exprName),
    TSInterfaceHeritage: ({ expression }) => use(expression),
    ClassDeclaration: ({ superClass }) => use(superClass),
    TSImportType: ({ source, qualifier }) => use(qualifier, fileOf(source.value, file))
  }).visit(program)

  for (const statement of program.body) {
    const from = 'source' in statement && statement.source ? fileOf(statement.source.value, file) : file
    if (statement.type === 'ImportDeclaration') {
      for (const each of statement.specifiers) {
        const name =
          each.type === 'ImportSpecifier'
            ? nameOf(each.imported)
            : each.type === 'ImportNamespaceSpecifier'
              ? '*'
              : 'default'
        found.imports.set(each.local.name, { file: from, name })
      }
    } else if (statement.type === 'ExportAllDeclaration') {
      if (statement.exported) found.exports.set(nameOf(statement.exported), { file: from, name: '*' })
      else found.stars.push(from)
    } else if (statement.type === 'ExportDefaultDeclaration') {
      found.exports.set('default', { file, name: (statement.declaration as { name: string }).name })
    } else if (statement.type === 'ExportNamedDeclaration' && !statement.declaration) {
      for (const { local, exported } of statement.specifiers)
        found.exports.set(nameOf(exported), { file: from, name: nameOf(local) })
    } else {
      const node = statement.type === 'ExportNamedDeclaration' ? statement.declaration! : statement
      const text = source
        .slice(node.start, node.end)
        .replace(/^declare |import\(["'][^"']+["']\)\./g, '')
        .replace(/\n\s*\n/g, '\n')
      for (const name of namesIn(node)) {
        const declaration = { text, uses: uses.filter(({ at }) => at >= node.start && at < node.end) }
        found.own.set(name, [...(found.own.get(name) ?? []), declaration])
        if (node !== statement) found.exports.set(name, { file, name })
      }
    }
  }
  return found
}

export class DeclarationFiles {
  private readonly files = new Map<string, Declarations>()

  exportsOf(file: string): Map<string, Place> {
    if (!isOurs(file)) return new Map([[`* from ${file}`, { file, name: '*' }]])
    const { stars, exports } = this.get(file)
    return new Map([...stars.flatMap((star) => [...this.exportsOf(star)]), ...exports])
  }

  /** The text of what a place leads to, and of all that this refers to, added to `texts`. */
  collect({ file, name }: Place, texts: Set<string>, seen: Set<string>): void {
    if (!isOurs(file) || seen.size === seen.add(`${file} ${name}`).size) return
    const { own, imports } = this.get(file)
    const declarations = own.get(name) ?? []
    if (declarations.length > 0) texts.add(declarations.map(({ text }) => text).join('\n'))
    const next =
      name === '*'
        ? [...this.exportsOf(file).values()]
        : declarations.length > 0
          ? declarations.flatMap(({ uses }) => uses)
          : [imports.get(name) ?? this.exportsOf(file).get(name) ?? []].flat()
    for (const place of next) this.collect(place, texts, seen)
  }

  private get(file: string): Declarations {
    if (!this.files.has(file)) this.files.set(file, parse(file))
    return this.files.get(file)!
  }
}
