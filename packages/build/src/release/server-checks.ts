/** Answers each `isServer()` with `false`, for a bundle that only players run. The bundler then drops the server's code. */
import type MagicString from 'magic-string'
import type { Node, Program } from 'oxc-parser'
import { sdkModuleOf } from '../bundle/sdk-paths.js'
import { isNoReference, memberReads, walk } from '../analysis/syntax.js'

/** Each mention of a name but its declaration, as the path to it. */
function mentionsOf(name: string, program: Program, declaration: Node): Node[][] {
  const paths: Node[][] = []
  walk(program, (node, path) => {
    if (
      node.type === 'Identifier' &&
      node.name === name &&
      !path.includes(declaration) &&
      !isNoReference(node, path.at(-2)!)
    )
      paths.push([...path])
  })
  return paths
}

/** A name that is only ever called, or only ever tested, is declared nowhere else in the file. So nothing shadows it. */
const isCallee = (path: Node[]): boolean => (path.at(-2) as { callee?: Node }).callee === path.at(-1)

function isTested(path: Node[]): boolean {
  const parent = path.at(-2)!
  return /^(Unary|Logical|Conditional)Expression$|^IfStatement$/.test(parent.type)
}

function callsOfIsServer(program: Program): Set<Node> {
  const callees = new Set<Node>()
  for (const statement of program.body) {
    if (statement.type !== 'ImportDeclaration' || sdkModuleOf(statement.source.value) !== 'network/index') continue
    for (const specifier of statement.specifiers) {
      const { name } = specifier.local
      if (specifier.type === 'ImportNamespaceSpecifier') {
        for (const { member } of memberReads(name, program, statement) ?? [])
          if (member.property.name === 'isServer') callees.add(member)
      } else if (
        specifier.type === 'ImportSpecifier' &&
        (specifier.imported as { name?: string }).name === 'isServer'
      ) {
        const mentions = mentionsOf(name, program, statement)
        if (mentions.every(isCallee)) for (const path of mentions) callees.add(path.at(-1)!)
      }
    }
  }
  return callees
}

/** Returns whether it has changed anything. */
export function answerServerChecks(program: Program, text: MagicString): boolean {
  const callees = callsOfIsServer(program)
  const isCheck = (node: Node | null): boolean => node?.type === 'CallExpression' && callees.has(node.callee)
  const answer = ({ start, end }: Node): void => void text.overwrite(start, end, 'false')
  walk(program, (node, path) => {
    if (isCheck(node)) answer(node)
    const isConstant = (path.at(-2) as { kind?: string } | undefined)?.kind === 'const'
    if (node.type !== 'VariableDeclarator' || !isConstant || node.id.type !== 'Identifier' || !isCheck(node.init))
      return
    const mentions = mentionsOf(node.id.name, program, node)
    if (mentions.every(isTested)) for (const mention of mentions) answer(mention.at(-1)!)
  })
  return text.hasChanged()
}
