/**
 * Keeps the files of `serverFiles` out of a players' bundle.
 *
 * The bundler never sees their text, since it copies constants and enums from file to file. It gets a stand-in for each,
 * with the same imports and a marker in place of every value and every side effect. A marker that is left in the bundle
 * shows that players would have needed that part.
 */
import { basename } from 'node:path'
import type { Node } from 'oxc-parser'
import { isDeclaredExport } from '../analysis/meanings.js'
import { isPure } from '../analysis/purity.js'
import type { SceneFacts } from '../analysis/scene-facts.js'
import type { SourceFile } from '../analysis/source-file.js'
import { isType, parentOf } from '../analysis/syntax.js'
import { keepImportsStatement, type SourceEdit } from '../optimise/source-edit.js'
import { isObject } from '../project/files.js'
import { ProjectError } from '../project/project-error.js'

const MARKER = /diorama-server-part-(\d+)-/g

interface Part {
  file: SourceFile
  /** The export or the variable. Nothing for a statement, or for the whole of a file. */
  name?: string
  /** Where it is in the file. */
  at?: number
}

/** Whether a statement only imports or passes on names. */
const isLink = (node: Node): boolean =>
  node.type === 'ImportDeclaration' ||
  node.type === 'ExportAllDeclaration' ||
  (node.type === 'ExportNamedDeclaration' && !node.declaration)

export class ServerFileGuard {
  private readonly parts: Part[] = []

  constructor(private readonly facts: SceneFacts) {}

  standInFor(file: SourceFile): string {
    const mark = (part: Omit<Part, 'file'> = {}): string =>
      `"diorama-server-part-${this.parts.push({ file, ...part }) - 1}-"`
    if (file.path.endsWith('.json'))
      return `{${keysOf(file).map((name) => `${JSON.stringify(name)}:${mark({ name })}`)}}`.replace(/^\{}$/, () =>
        mark()
      )
    const { syntax } = file
    if (!file.isCode) return mark()
    if (!syntax?.bindings.isModule) return `module.exports = globalThis[${mark()}]()`

    const { program, bindings } = syntax
    const lines = program.body.flatMap((node) => {
      if (isLink(node)) return file.text.slice(node.start, node.end)
      const effect = isPure(this.facts.meanings, file, node) ? [] : [`globalThis[${mark({ at: node.start })}]()`]
      const hasDefault = node.type === 'ExportDefaultDeclaration' && !isType(node.declaration)
      return hasDefault ? [...effect, `export default ${mark({ name: 'default', at: node.start })}`] : effect
    })
    for (const binding of bindings.all) {
      if (binding.scope.node !== program || binding.kind === 'import') continue
      const { name, declarations } = binding
      lines.push(
        `${isDeclaredExport(binding) ? 'export ' : ''}var ${name} = ${mark({ name, at: declarations[0].start })}`
      )
    }
    return `${lines.join('\n;')}\n;export {}${keepImportsStatement(syntax)}`
  }

  /** Throws if the bundle has a marker. `edits` say which code is left in each of the other files. */
  check(code: string, edits: Map<SourceFile, SourceEdit>): void {
    const held = Array.from(code.matchAll(MARKER), ([, index]) => this.parts[Number(index)])
    // A statement that runs at load is the likelier cause, so it is the one named for its file.
    held.sort((a, b) => Number(a.name !== undefined) - Number(b.name !== undefined))
    const faults = held.filter((part, i) => held.findIndex(({ file }) => file === part.file) === i)
    if (faults.length > 0) throw new ProjectError(faults.map((part) => this.describe(part, edits)).join('\n'))
  }

  private describe({ file, name, at }: Part, edits: Map<SourceFile, SourceEdit>): string {
    const place = at === undefined ? file.label : file.placeOf(at)
    const user = name === undefined ? undefined : this.userOf(file, name, edits)
    const chain = user
      ? [
          ...importChain(this.facts, user.file).slice(0, -1),
          user.file.placeOf(user.at),
          ...importChain(this.facts, file, [user.file]).slice(1)
        ]
      : importChain(this.facts, file)
    const cause =
      name === undefined
        ? `${place} runs as soon as the file loads. Load the file only on the server: if (isServer()) await import('./${basename(file.label).replace(/\.[jt]sx?$/, '')}').`
        : `code that players can reach uses "${name}" of ${place}. Use it only where isServer() is true, or move it to a file that is not listed.`
    return `The players' bundle would hold a part of ${file.label}, which "serverFiles" keeps for the server: ${cause}\n  imported by: ${chain.join(' → ')}`
  }

  /** The first place outside the server's code that names this export. */
  private userOf(
    owner: SourceFile,
    name: string,
    edits: Map<SourceFile, SourceEdit>
  ): { file: SourceFile; at: number } | undefined {
    for (const file of this.facts.files) {
      const leadsToOwner = importChain(this.facts, owner, [file]).length > 1
      if (file.isLibrary || !leadsToOwner || this.parts.some((part) => part.file === file)) continue
      const binding = file.syntax?.bindings.all.find((each) => each.kind === 'import' && each.name === name)
      const use = binding?.references.find(
        (each) => !edits.get(file)?.isGone(each) && parentOf(each).type !== 'ExportSpecifier'
      )
      if (use) return { file, at: use.start }
    }
    return undefined
  }
}

function keysOf(file: SourceFile): string[] {
  const value: unknown = JSON.parse(file.text)
  return isObject(value) ? Object.keys(value) : []
}

/** The shortest chain of imports that leads to a file, as labels. */
function importChain(facts: SceneFacts, target: SourceFile, roots = facts.roots): string[] {
  const chains = new Map(roots.map((file) => [file, [file.label]]))
  for (const [file, chain] of chains)
    for (const next of file.imports.values()) if (next && !chains.has(next)) chains.set(next, [...chain, next.label])
  return chains.get(target) ?? [target.label]
}
