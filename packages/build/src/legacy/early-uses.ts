/** Finds which imports a module needs at once, as it loads, and not only later in its functions. */
import { type Node, parseSync } from 'oxc-parser'
import { isNoReference, walk } from '../analysis/syntax.js'

const runsLater = (node: Node): boolean =>
  /Function/.test(node.type) || (node.type === 'PropertyDefinition' && !node.static) || node.type.startsWith('TSType')

/** The import paths, as written, whose names the top-level code uses. */
export function earlyUses(file: string, source: string): Set<string> {
  const { program, module } = parseSync(file, source)
  const pathsByName = new Map(
    module.staticImports.flatMap(({ entries, moduleRequest }) =>
      entries.map(({ localName }) => [localName.value, moduleRequest.value] as const)
    )
  )
  const used = new Set<string>()
  walk(program, (node, path) => {
    const from = node.type === 'Identifier' && pathsByName.get(node.name)
    if (from && path[1].type !== 'ImportDeclaration' && !path.some(runsLater) && !isNoReference(node, path.at(-2)!))
      used.add(from)
  })
  return used
}
