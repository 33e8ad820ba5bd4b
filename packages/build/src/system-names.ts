import type { Node } from 'oxc-parser'

/**
 * Keeps the names of a file's systems through minification, since errors are reported by them.
 *
 * The bundler can keep all names, but then renames each closure as it is made, which slows every tick. This changes
 * only the calls of `addSystem`. It shifts columns, so it is for builds with no source map.
 */
export async function keepSystemNames(path: string, source: string): Promise<string> {
  const { parseSync, Visitor } = await import('oxc-parser')
  const { program, errors } = parseSync(path, source)
  // The bundler will say what is wrong.
  if (errors.length > 0) return source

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

  const insertions = systems.flatMap((system): [number, string][] => {
    const name =
      system.type === 'FunctionExpression'
        ? system.id?.name
        : system.type === 'Identifier' && functionNames.has(system.name) && system.name
    return name
      ? [
          [system.start, 'Object.defineProperty('],
          [system.end, `,"name",{value:${JSON.stringify(name)}})`]
        ]
      : []
  })
  return insertions
    .sort(([a], [b]) => b - a)
    .reduce((text, [at, inserted]) => text.slice(0, at) + inserted + text.slice(at), source)
}
