/** Warns of each use of `isServer` whose answer the build cannot follow. Whatever such a use guards stays in the players' bundle. */
import type { Node } from 'oxc-parser'
import { isFollowedTarget } from '../analysis/escapes.js'
import { memberUsesIn } from '../analysis/member-names.js'
import { type PlayerAnswers, soleResultOf } from '../analysis/player-answers.js'
import type { SceneFacts } from '../analysis/scene-facts.js'
import { HOST_IS_SERVER } from '../analysis/sdk-names.js'
import type { SourceFile } from '../analysis/source-file.js'
import { isFunction, parentOf, walk, wrapped } from '../analysis/syntax.js'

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
      return soleResultOf(owner) === whole && isNamedFunction(file, owner)
    }
    case 'CallExpression':
      return parent.callee.type === 'MemberExpression' && (parent.callee.object as { name?: string }).name === 'console'
    case 'BinaryExpression':
      return parent.operator === '+'
    default:
      return /^(Export\w+|ExpressionStatement|TemplateLiteral)$/.test(parent.type)
  }
}

/** A text such as "[server]" is mostly a label. It can guard code only if it is kept or compared. */
function mayGuardCode(node: Node, value: unknown): boolean {
  const { type } = parentOf(wrapped(node))
  return typeof value === 'boolean' || (typeof value === 'string' && /^(Switch|Assignment|Binary|Variable)/.test(type))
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
          syntax ? 'Remove its eval or its with statement.' : 'Simplify its syntax.'
        )
      continue
    }
    walk(syntax.program, (node) => {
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
      if (answer?.isByRole && mayGuardCode(node, answer.value ?? answer.isTruthy) && !isFollowed(file, node, answers))
        warn(file, node.start, 'the result of isServer() is kept or handed on here')
    })
  }
  return [...warnings]
}
