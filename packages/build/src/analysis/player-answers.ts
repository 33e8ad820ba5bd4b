/** Works out what an expression comes to for a player, to whom `isServer()` is false. */
import type { Node, TSEnumDeclaration } from 'oxc-parser'
import type { Meaning, Meanings } from './meanings.js'
import type { SourceFile } from './source-file.js'
import { isFunction, keyOf, unwrapped, walk } from './syntax.js'

export interface Answer {
  isTruthy: boolean
  /** It is missing where only the truth is known, as of `isReady && isServer()`. */
  value?: string | number | boolean
  /** Whether the value is a member of an enum, and so a choice and not an amount. */
  isOfEnum?: boolean
  /** Whether `isServer()` has a part in it. */
  isByRole: boolean
}

const exactly = (value: string | number | boolean, isByRole: boolean): Answer => ({
  isTruthy: Boolean(value),
  value,
  isByRole
})

/** How a function or a statement ends for a player. It `continues` if the next statement runs, unless something throws. */
interface Ending {
  how: 'returns' | 'throws' | 'continues'
  answer?: Answer
  isByRole: boolean
}

function hasReturn(root: Node): boolean {
  let found = false
  walk(root, (node) => !(found ||= node.type === 'ReturnStatement') && !isFunction(node))
  return found
}

/** The value of a member of an enum whose members are all literals or counted. */
function enumValue({ body }: TSEnumDeclaration, name: string | undefined): string | number | undefined {
  let value: string | number = -1
  for (const { id, initializer } of body.members) {
    if (initializer && initializer.type !== 'Literal') return undefined
    value = initializer ? (initializer.value as string | number) : (value as number) + 1
    if (id.type === 'Identifier' && id.name === name) return value
  }
  return undefined
}

export class PlayerAnswers {
  private readonly known = new Map<Node, Answer | undefined>()
  private readonly endings = new Map<Node, Ending | undefined>()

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

  /** What a call gives, of `isServer` or of a function of the scene's. */
  ofCalling(callee: Meaning | undefined): Answer | undefined {
    if (callee?.kind === 'sdk') return callee.name === 'isServer' ? exactly(false, true) : undefined
    const ending = this.endingOfCalling(callee)
    return ending?.answer && { ...ending.answer, isByRole: ending.isByRole || ending.answer.isByRole }
  }

  /** Whether a statement is the call of a function that throws for every player, such as an `assertServer`. */
  throwsForPlayers(file: SourceFile, statement: Node): boolean {
    const call = statement.type === 'ExpressionStatement' ? unwrapped(statement.expression) : undefined
    const ending =
      call?.type === 'CallExpression' ? this.endingOfCalling(this.meanings.of(file, call.callee)) : undefined
    return ending?.how === 'throws' && ending.isByRole
  }

  private endingOfCalling(callee: Meaning | undefined): Ending | undefined {
    if (callee?.kind !== 'code') return undefined
    const { file, node } = callee
    if (!isFunction(node) || node.async || node.generator || !node.body) return undefined
    if (node.body.type !== 'BlockStatement')
      return { how: 'returns', answer: this.of(file, node.body), isByRole: false }
    if (!this.endings.has(node)) {
      this.endings.set(node, undefined)
      this.endings.set(node, this.endingOf(file, node.body))
    }
    return this.endings.get(node)
  }

  private endingOf(file: SourceFile, node: Node | null): Ending | undefined {
    if (node?.type === 'ReturnStatement')
      return { how: 'returns', answer: node.argument ? this.of(file, node.argument) : undefined, isByRole: false }
    if (node?.type === 'ThrowStatement') return { how: 'throws', isByRole: false }
    if (node?.type === 'BlockStatement') {
      let isByRole = false
      for (const statement of node.body) {
        const ending = this.endingOf(file, statement)
        isByRole ||= Boolean(ending?.isByRole)
        if (ending?.how !== 'continues') return ending && { ...ending, isByRole }
      }
      return { how: 'continues', isByRole }
    }
    const test = node?.type === 'IfStatement' ? this.of(file, node.test) : undefined
    if (node?.type !== 'IfStatement' || !test)
      return node && hasReturn(node) ? undefined : { how: 'continues', isByRole: false }
    const ending = this.endingOf(file, test.isTruthy ? node.consequent : node.alternate)
    // A branch that the server takes changes the result only if it can end the function.
    const isDeciding = ending?.how !== 'continues' || hasReturn(node)
    return ending && { ...ending, isByRole: ending.isByRole || (test.isByRole && isDeciding) }
  }

  private workOut(file: SourceFile, node: Node): Answer | undefined {
    switch (node.type) {
      case 'Literal':
        return /^(string|number|boolean)$/.test(typeof node.value) ? exactly(node.value as string, false) : undefined
      case 'Identifier':
      case 'MemberExpression': {
        const owner = node.type === 'MemberExpression' ? this.meanings.of(file, node.object) : undefined
        const value =
          owner?.kind === 'code' && owner.node.type === 'TSEnumDeclaration'
            ? enumValue(owner.node, keyOf(node))
            : undefined
        if (value !== undefined) return { ...exactly(value, false), isOfEnum: true }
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
