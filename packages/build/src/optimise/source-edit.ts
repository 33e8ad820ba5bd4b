/** The changes that the passes of one build make to one file. The file's tree and bindings stay those of its saved text. */
import { basename } from 'node:path'
import MagicString from 'magic-string'
import type { Node } from 'oxc-parser'
import type { Binding, Bindings } from '../analysis/bindings.js'
import type { SourceFile, Syntax } from '../analysis/source-file.js'
import { parentOf, walk } from '../analysis/syntax.js'

/**
 * The compiler drops an import of TypeScript whose names no code uses, and its file is then never loaded. This statement
 * never runs, but it uses each name that the saved file does. So an edit cannot change which files load, or in what order.
 */
export function keepImportsStatement({ bindings, jsxFactories }: Syntax): string {
  const isUsed = ({ references }: Binding): boolean =>
    references.some((each) => parentOf(each).type !== 'ExportSpecifier')
  const used = bindings.all.filter((each) => each.kind === 'import' && (isUsed(each) || jsxFactories.has(each)))
  return `\n;if(0)[${used.map(({ name }) => name)}]`
}

export class SourceEdit {
  readonly text: MagicString
  private readonly syntax: Syntax
  /** It has a 1 for each character of the saved text that is gone. */
  private readonly gone: Uint8Array
  private readonly imports = new Map<string, string>()
  /** No name of the file's starts with this. */
  private prefix = '__diorama'
  private namesMade = 0

  constructor(readonly file: SourceFile) {
    this.syntax = file.syntax!
    this.text = new MagicString(file.text)
    this.gone = new Uint8Array(file.text.length)
    while (file.text.includes(this.prefix)) this.prefix += '_'
  }

  get bindings(): Bindings {
    return this.syntax.bindings
  }

  sourceOf({ start, end }: Node): string {
    return this.file.text.slice(start, end)
  }

  /** Visits the nodes whose first character no earlier change has replaced. */
  forEachNode(visit: (node: Node) => void): void {
    walk(this.syntax.program, (node) => void (this.isGone(node) || visit(node)))
  }

  isGone({ start }: Node): boolean {
    return this.gone[start] === 1
  }

  replace(start: number, end: number, replacement: string): void {
    if (start === end) this.text.appendLeft(start, replacement)
    else this.text.update(start, end, replacement)
    this.gone.fill(1, start, end)
  }

  /** Writes `between[i]` in place of what stands before `kept[i]`, and the last one in place of the rest. */
  replaceAround(whole: { start: number; end: number }, kept: Node[], between: string[]): void {
    between.forEach((each, i) => this.replace(kept[i - 1]?.end ?? whole.start, kept[i]?.start ?? whole.end, each))
  }

  newName(): string {
    return this.prefix + this.namesMade++
  }

  /** The name under which the file now has all the exports of one of the SDK's files. */
  importAll(path: string): string {
    if (!this.imports.has(path)) this.imports.set(path, this.newName())
    return this.imports.get(path)!
  }

  /** The new text with its source map, or nothing if there is no change. */
  finish(): string | undefined {
    const { text, file } = this
    if (!text.hasChanged()) return undefined
    const { program } = this.syntax
    // These come first, because a file in an import cycle can be called before its later imports have loaded.
    const imports = Array.from(this.imports, ([path, name]) => `import * as ${name} from ${JSON.stringify(path)};`)
    const heading = program.body.findLast((node) => 'directive' in node && node.directive) ?? program.hashbang
    if (imports.length > 0) text.appendLeft(heading?.end ?? 0, `\n;${imports.join('')}\n`)
    text.append(keepImportsStatement(this.syntax))
    const map = text.generateMap({ source: basename(file.path), includeContent: true, hires: 'boundary' })
    return `${text.toString()}\n//# sourceMappingURL=${map.toUrl()}`
  }
}
