/** Warns of each use of `isServer` whose answer the build cannot follow. Whatever such a use guards stays in the players' bundle. */
import type { Node } from 'oxc-parser'
import { isFollowedTarget } from '../analysis/escapes.js'
import { memberUsesIn } from '../analysis/member-names.js'
import type { Answer, PlayerAnswers } from '../analysis/player-answers.js'
import type { SceneFacts } from '../analysis/scene-facts.js'
import { HOST_IS_SERVER } from '../analysis/sdk-names.js'
import type { SourceFile } from '../analysis/source-file.js'
import { contains, isFunction, parentOf, walk, wrapped } from '../analysis/syntax.js'
import { alwaysLeaves, type ForPlayers, forPlayers } from './server-code.js'

const CONSEQUENCE = "so the code that it guards stays in the players' bundle."
const TEST_IT = 'Test isServer() itself, or a constant that holds its result.'

/** Whether the analysis knows a function by a name, and so follows its calls. */
function isNamedFunction(file: SourceFile, node: Node): boolean {
  const parent = parentOf(wrapped(node))
  if (node.type === 'FunctionDeclaration') return !node.id || isFollowedTarget(file, node.id)
  return parent.type === 'VariableDeclarator'
    ? isFollowedTarget(file, parent.id)
    : parent.type === 'ExportDefaultDeclaration'
}

function isLogged(node: Node): boolean {
  const parent = parentOf(node)
  if (/^(Property|ObjectExpression|ArrayExpression)$/.test(parent.type)) return isLogged(parent)
  const callee = parent.type === 'CallExpression' ? parent.callee : undefined
  return callee?.type === 'MemberExpression' && callee.object.type === 'Identifier' && callee.object.name === 'console'
}

/** Whether an answer only decides a branch here, is shown, or goes into a name or a larger expression that is answered too. */
function isFollowed(file: SourceFile, node: Node, answers: PlayerAnswers): boolean {
  const whole = wrapped(node)
  const parent = parentOf(whole)
  if (parent.type !== 'SwitchCase' && 'test' in parent && parent.test === whole) return true
  if (answers.of(file, parent)?.isByRole) return true
  switch (parent.type) {
    case 'LogicalExpression':
      return parent.left === whole && parent.operator !== '??' ? true : isFollowed(file, parent, answers)
    case 'VariableDeclarator':
      return parent.id.type === 'Identifier' && isFollowedTarget(file, parent.id)
    case 'ReturnStatement':
    case 'ArrowFunctionExpression': {
      let owner: Node = parent
      while (!isFunction(owner) && owner.parent) owner = parentOf(owner)
      return answers.ofCalling({ kind: 'code', file, node: owner }) !== undefined && isNamedFunction(file, owner)
    }
    case 'BinaryExpression':
      return parent.operator === '+'
    default:
      return /^(Export\w+|ExpressionStatement|TemplateLiteral)$/.test(parent.type) || isLogged(whole)
  }
}

/** A number is mostly an amount that differs between the two sides, and decides nothing. */
const mayGuardCode = ({ value, isOfEnum }: Answer): boolean => typeof value !== 'number' || isOfEnum === true

const isTested = (name: Node): boolean =>
  /^(If|While)Statement$|^(Conditional|Logical|Unary|Binary)Expression$|^ExportSpecifier$/.test(
    parentOf(wrapped(name)).type
  )

/** The assignments in `if (isServer()) isHost = true`, where code elsewhere tests that variable. */
function flagsSetBy(file: SourceFile, node: Node, known: ForPlayers): Node[] {
  if (node.type !== 'IfStatement' || known.truthOf(node.test) === undefined) return []
  const statements = [node.consequent, node.alternate].flatMap((each): Node | Node[] =>
    each?.type === 'BlockStatement' ? each.body : (each ?? [])
  )
  return statements.filter((statement) => {
    const assignment = statement.type === 'ExpressionStatement' ? statement.expression : undefined
    if (assignment?.type !== 'AssignmentExpression' || assignment.right.type !== 'Literal') return false
    if (typeof assignment.right.value === 'number') return false
    const references = file.syntax!.bindings.of(assignment.left)?.references ?? []
    return references.some((each) => !contains(node, each) && isTested(each))
  })
}

const NOTHING_KNOWN: ForPlayers = { truthOf: () => undefined, throws: () => false }

/** An early return for players inside a `try`, whose `catch` leads on to the statements after it. */
function isLeftOnlyIfNothingThrows(node: Node, known: ForPlayers): boolean {
  if (node.type !== 'TryStatement' || alwaysLeaves(node, known)) return false
  const parent = parentOf(node)
  const isLast = parent.type !== 'BlockStatement' || parent.body.at(-1) === node
  return !isLast && alwaysLeaves(node.block, known) && !alwaysLeaves(node.block, NOTHING_KNOWN)
}

export function unansweredChecks(facts: SceneFacts): string[] {
  const { answers } = facts
  const warnings = new Set<string>()
  const warn = (file: SourceFile, at: number, cause: string, remedy = TEST_IT): void => {
    if (!file.isLibrary) warnings.add(`warning: ${file.placeOf(at)}: ${cause}, ${CONSEQUENCE} ${remedy}`)
  }
  let isModuleHandedOn = false
  for (const { file, node, value } of facts.escapes) {
    if (!node || !answers.ofCalling(value)?.isByRole) continue
    if (value.kind === 'sdk' && facts.meanings.sdkName(file, node) === undefined) isModuleHandedOn = true
    else warn(file, node.start, 'isServer is handed on here, and the build cannot see where it is called')
  }
  // A module with `isServer` in it is often handed on for its other exports, so only a use of that name is reported.
  for (const file of isModuleHandedOn ? facts.files : []) {
    const program = !file.isLibrary && file.text.includes('isServer') && file.syntax?.program
    for (const { node } of program ? memberUsesIn(program, ['isServer']) : [])
      if (node.type !== 'Literal' && !facts.meanings.of(file, node.type === 'Property' ? node.value : node))
        warn(
          file,
          node.start,
          "the build cannot see that this isServer is the SDK's",
          'Import it by name from @dcl/sdk/network.'
        )
  }
  for (const file of facts.meanings.reachingSdk) {
    const syntax = file.isLibrary ? undefined : file.syntax
    if (!syntax || syntax.bindings.isDynamic) {
      const at = file.isLibrary ? -1 : file.text.search(/\bisServer\s*\(/)
      if (at >= 0)
        warn(
          file,
          at,
          'isServer() cannot be answered in this file',
          syntax
            ? 'Remove its eval, or rename the function that a block of it declares under a name that is used outside.'
            : 'Simplify its syntax.'
        )
      continue
    }
    const known = forPlayers(facts, file)
    walk(syntax.program, (node) => {
      for (const flag of flagsSetBy(file, node, known))
        warn(file, flag.start, 'the result of isServer() is kept in a variable here')
      if (isLeftOnlyIfNothingThrows(node, known))
        warn(
          file,
          node.start,
          'a player goes on after this try statement if it catches an error',
          'Test isServer() before it.'
        )
      if (!/^(Identifier|\w+Expression)$/.test(node.type)) return
      if (syntax.bindings.of(node)?.declarations.some((name) => name === node)) return
      if (node.type === 'CallExpression' && facts.meanings.sdkName(file, node.callee) === HOST_IS_SERVER)
        warn(
          file,
          node.start,
          'the isServer of ~system/EngineApi is answered only by a host',
          'Use the isServer of @dcl/sdk/network.'
        )
      const answer = answers.of(file, node)
      if (answer?.isByRole && mayGuardCode(answer) && !isFollowed(file, node, answers))
        warn(file, node.start, 'the result of isServer() is kept or handed on here')
    })
  }
  return [...warnings]
}
