/** A source file with parts turned into spaces. Nothing moves, so the source map that it was published with still holds. */
import type { Node } from 'oxc-parser'
import type { Binding } from '../analysis/bindings.js'
import type { Syntax } from '../analysis/source-file.js'
import { contains, parentOf } from '../analysis/syntax.js'

export class BlankedFile {
  /** It has a 1 for each character that is gone. */
  private readonly gone: Uint8Array

  constructor(
    private readonly saved: string,
    readonly syntax: Syntax
  ) {
    this.gone = new Uint8Array(saved.length)
  }

  get text(): string {
    return this.saved.replace(/[^\r\n]/g, (character, at: number) => (this.gone[at] ? ' ' : character))
  }

  /** The paths that the file still imports. */
  get imports(): string[] {
    return this.syntax.program.body.flatMap((node) =>
      node.type === 'ImportDeclaration' && !this.isGone(node) ? node.source.value : []
    )
  }

  blank({ start, end }: { start: number; end: number }): void {
    this.gone.fill(1, start, end)
  }

  /** Blanks the functions and the imports that only blanked code used. */
  blankUnused(): void {
    const { bindings, program } = this.syntax
    const functions = bindings.all.filter(({ kind, declarations }) => kind === 'function' && declarations.length === 1)
    for (let hasChanged = true; hasChanged;) {
      hasChanged = false
      for (const binding of functions) {
        const declaration = parentOf(binding.declarations[0])
        const isOwnStatement = /^(Program|BlockStatement)$/.test(parentOf(declaration).type)
        if (!isOwnStatement || this.isGone(declaration) || !this.hasLostAllUses(binding, declaration)) continue
        this.blank(declaration)
        hasChanged = true
      }
    }
    for (const node of program.body) {
      const names = node.type === 'ImportDeclaration' ? node.specifiers.map(({ local }) => bindings.of(local)!) : []
      if (names.length > 0 && names.every((name) => this.hasLostAllUses(name, node))) this.blank(node)
    }
  }

  private isGone({ start }: Node): boolean {
    return this.gone[start] === 1
  }

  private hasLostAllUses({ references }: Binding, declaration: Node): boolean {
    return references.length > 0 && references.every((use) => this.isGone(use) || contains(declaration, use))
  }
}
