import type MagicString from 'magic-string'
import { type Node, type Program, Visitor } from 'oxc-parser'

/**
 * Keeps the names of a file's systems through minification, since errors are reported by them. The bundler can keep
 * all names, but then renames each closure as it is made, which slows every tick.
 */
export function keepSystemNames(program: Program, text: MagicString): void {
  const functionNames = new Set<string>()
  const systems: Node[] = []
  new Visitor({
    FunctionDeclaration: ({ id }) => void (id && functionNames.add(id.name)),
    ImportSpecifier: ({ local }) => void functionNames.add(local.name),
    VariableDeclarator({ id, init }) {
      if (id.type === 'Identifier' && init?.type.endsWith('FunctionExpression')) functionNames.add(id.name)
    },
    CallExpression({ callee, arguments: [system] }) {
      const method = callee.type === 'MemberExpression' && !callee.computed && callee.property
      if (system && method && method.name === 'addSystem') systems.push(system)
    }
  }).visit(program)

  for (const system of systems) {
    const name =
      system.type === 'FunctionExpression'
        ? system.id?.name
        : system.type === 'Identifier' && functionNames.has(system.name) && system.name
    if (!name) continue
    text.appendRight(system.start, 'Object.defineProperty(')
    text.appendLeft(system.end, `,"name",{value:${JSON.stringify(name)}})`)
  }
}
