/** Finds which imports a module needs at once, as it loads, and not only later in its functions. */
import type { ImportDeclaration, Node } from 'oxc-parser'
import { statementOf } from '../analysis/meanings.js'
import type { SourceFile } from '../analysis/source-file.js'
import { isFunction } from '../analysis/syntax.js'

const runsLater = (node: Node | null | undefined): boolean =>
  node ? isFunction(node) || (node.type === 'PropertyDefinition' && !node.static) || runsLater(node.parent) : false

/** The import paths, as written, whose names the top-level code uses. */
export function earlyUses({ syntax }: SourceFile): Set<string> {
  const early = syntax?.bindings.all.filter(({ kind, references }) => kind === 'import' && !references.every(runsLater))
  return new Set(early?.map(({ declarations }) => (statementOf(declarations[0]) as ImportDeclaration).source.value))
}
