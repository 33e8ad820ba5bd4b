/**
 * Makes `jest.mock` and its like run before a test file's imports, as babel-jest does. Each call is wrapped where it
 * stands in a function declaration, which the language hoists. So no line moves, and the source map stays right.
 */
import MagicString from 'magic-string'
import { type Expression, parseSync, type Super } from 'oxc-parser'

const HOISTED = ['mock', 'unmock', 'deepUnmock', 'enableAutomock', 'disableAutomock']

export const MAY_MOCK = new RegExp(`\\.\\s*(${HOISTED.join('|')})\\b`)

/** The `jest` that a chain of such calls begins with. A path that is computed cannot be known before the imports. */
function jestOf(node: Expression | Super, isCalled = false): Expression | undefined {
  if (node.type === 'Identifier') return isCalled && node.name === 'jest' ? node : undefined
  // This is how the compiler writes a `jest` that is imported from @jest/globals.
  if (node.type === 'MemberExpression')
    return isCalled && node.property.type === 'Identifier' && node.property.name === 'jest' ? node : undefined
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return
  const { object, property } = node.callee
  const isHoisted = property.type === 'Identifier' && HOISTED.includes(property.name)
  return isHoisted && (node.arguments[0]?.type ?? 'Literal') === 'Literal' ? jestOf(object, true) : undefined
}

/** `code` is CommonJS. */
export function hoistMocks(code: string): string {
  const { body } = parseSync('test.cjs', code).program
  const text = new MagicString(code)
  let calls = ''
  for (const [i, statement] of body.entries()) {
    const jest = statement.type === 'ExpressionStatement' && jestOf(statement.expression)
    if (!jest) continue
    if (jest.type !== 'Identifier') text.overwrite(jest.start, jest.end, 'require("@jest/globals").jest')
    text.prependRight(statement.start, `function __hoisted${i}() { `).appendLeft(statement.end, ' }')
    calls += `__hoisted${i}();`
  }
  const firstStatement = body.find((statement) => !('directive' in statement && statement.directive))
  return calls ? text.prependRight(firstStatement!.start, calls).toString() : code
}
