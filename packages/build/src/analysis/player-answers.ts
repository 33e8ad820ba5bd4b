/** Works out what an expression comes to for a player, to whom `isServer()` is false. */
import type { Node } from 'oxc-parser'
import type { Meaning, Meanings } from './meanings.js'
import type { SourceFile } from './source-file.js'
import { isFunction, unwrapped } from './syntax.js'

export interface Answer {
  isTruthy: boolean
  /** It is missing where only the truth is known, as of `isReady && isServer()`. */
  value?: string | number | boolean
  /** Whether `isServer()` has a part in it. */
  isByRole: boolean
}

const exactly = (value: string | number | boolean, isByRole: boolean): Answer => ({
  isTruthy: Boolean(value),
  value,
  isByRole
})

/** The expression that a function returns, if it does nothing else. */
export function soleResultOf(node: Node): Node | undefined {
  if (!isFunction(node) || node.async || node.generator || !node.body) return undefined
  if (node.body.type !== 'BlockStatement') return node.body
  const [first] = node.body.body
  return first?.type === 'ReturnStatement' ? (first.argument ?? undefined) : undefined
}

export class PlayerAnswers {
  private readonly known = new Map<Node, Answer | undefined>()

  constructor(private readonly meanings: Meanings) {}

  /** An answer says nothing of side effects, so the expression must still run. */
  of(file: SourceFile, given: Node): Answer | undefined {
    const node = unwrapped(given)
    if (!this.known.has(node)) {
      // A function that calls itself has no answer.
      this.known.set(node, undefined)
      this.known.set(node, this.workOut(file, node))
    }
    return this.known.get(node)
  }

  /** Whether a test is true for every player, false for every player, or neither, because of `isServer()`. */
  truthOf(file: SourceFile, test: Node): boolean | undefined {
    const answer = this.of(file, test)
    return answer?.isByRole ? answer.isTruthy : undefined
  }

  /** What a call gives, of `isServer` or of a function that only returns something. */
  ofCalling(callee: Meaning | undefined): Answer | undefined {
    if (callee?.kind === 'sdk') return callee.name === 'isServer' ? exactly(false, true) : undefined
    const result = callee?.kind === 'code' && soleResultOf(callee.node)
    return result ? this.of(callee.file, result) : undefined
  }

  private workOut(file: SourceFile, node: Node): Answer | undefined {
    switch (node.type) {
      case 'Literal':
        return /^(string|number|boolean)$/.test(typeof node.value) ? exactly(node.value as string, false) : undefined
      case 'Identifier':
      case 'MemberExpression': {
        const meaning = this.meanings.of(file, node)
        return meaning?.kind === 'code' ? this.of(meaning.file, meaning.node) : undefined
      }
      case 'CallExpression': {
        const { callee } = node
        const isBoolean = callee.type === 'Identifier' && callee.name === 'Boolean' && !file.syntax!.bindings.of(callee)
        const given = isBoolean && node.arguments[0] && this.of(file, node.arguments[0])
        return given ? exactly(given.isTruthy, given.isByRole) : this.ofCalling(this.meanings.of(file, callee))
      }
      case 'AwaitExpression': {
        // Only a plain value is sure to be no promise.
        const awaited = this.of(file, node.argument)
        return awaited?.value === undefined ? undefined : awaited
      }
      case 'SequenceExpression':
        return this.of(file, node.expressions.at(-1)!)
      case 'UnaryExpression': {
        const operand = node.operator === '!' ? this.of(file, node.argument) : undefined
        return operand && exactly(!operand.isTruthy, operand.isByRole)
      }
      case 'BinaryExpression': {
        if (!/^[!=]==?$/.test(node.operator)) return undefined
        const [left, right] = [this.of(file, node.left), this.of(file, node.right)]
        if (left?.value === undefined || typeof left.value !== typeof right?.value) return undefined
        return exactly(
          (left.value === right!.value) === node.operator.startsWith('='),
          left.isByRole || right!.isByRole
        )
      }
      case 'LogicalExpression':
        return this.ofLogical(node.operator, this.of(file, node.left), this.of(file, node.right))
      case 'ConditionalExpression': {
        const test = this.of(file, node.test)
        const taken = test && this.of(file, test.isTruthy ? node.consequent : node.alternate)
        return taken && { ...taken, isByRole: test.isByRole || taken.isByRole }
      }
      default:
        return undefined
    }
  }

  private ofLogical(operator: string, left: Answer | undefined, right: Answer | undefined): Answer | undefined {
    if (operator === '??') return left?.value === undefined ? undefined : left
    const decisive = operator === '||'
    if (left?.isTruthy === decisive)
      return { ...left, isByRole: left.isByRole || (right?.isTruthy === decisive && right.isByRole) }
    if (left) return right && { ...right, isByRole: left.isByRole || right.isByRole }
    return right?.isTruthy === decisive ? { isTruthy: decisive, isByRole: right.isByRole } : undefined
  }
}
