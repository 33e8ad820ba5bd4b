/** Tells the declarations that can be left out unnoticed, because making their values does nothing else. */
import type { Node } from 'oxc-parser'
import type { Meanings } from './meanings.js'
import { MATH_OBJECTS } from './sdk-names.js'
import type { SourceFile } from './source-file.js'
import { isFunction, isType, keyOf, parentOf, unwrapped } from './syntax.js'

/** The functions of `Vector3` and its like that only make a value. Others write into an argument, or are random. */
const MATH_MAKER = /^(create|(?!Random)[A-Z]\w+|from(?!\w+ToRef$)\w+)$/

export function isPure(meanings: Meanings, file: SourceFile, root: Node): boolean {
  const { bindings } = file.syntax!
  const isGlobal = (node: Node, names: RegExp): boolean =>
    node.type === 'Identifier' && names.test(node.name) && !bindings.of(node)

  function isPureCall(callee: Node, given: Node[]): boolean {
    if (callee.type !== 'MemberExpression') return false
    const [object, key] = [meanings.sdkName(file, callee.object), keyOf(callee) ?? '']
    if (isGlobal(callee.object, /^Object$/)) return key === 'freeze' && /^(Object|Array)Ex/.test(given[0]?.type)
    return object === 'Schemas' || (MATH_OBJECTS.includes(object!) && MATH_MAKER.test(key))
  }

  /** A getter could run any code, so only the members of objects that are known to have none are pure. */
  function hasNoGetters(object: Node): boolean {
    const meaning = meanings.of(file, object)
    if (meaning?.kind === 'code')
      return meaning.node.type === 'ObjectExpression'
        ? meaning.node.properties.every((each) => each.type === 'Property' && each.kind === 'init')
        : meaning.node.type === 'ArrayExpression' || meaning.node.type === 'TSEnumDeclaration'
    return meaning !== undefined || isGlobal(object, /^(Math|Number)$/)
  }

  /** Spreading anything else could run an iterator or a getter. */
  function isLiteralCollection(node: Node): boolean {
    const meaning = meanings.of(file, node)
    return meaning?.kind === 'code' && hasNoGetters(node)
  }

  function pure(given: Node | null | undefined): boolean {
    const node = given && unwrapped(given)
    if (!node || isType(node) || isFunction(node)) return true
    if ('decorators' in node && node.decorators?.length) return false
    switch (node.type) {
      case 'Literal':
      case 'EmptyStatement':
        return true
      case 'Identifier':
        return bindings.of(node) !== undefined || /^(undefined|NaN|Infinity)$/.test(node.name)
      case 'TemplateLiteral':
        return node.expressions.every(pure)
      case 'ArrayExpression':
        return node.elements.every(pure)
      case 'ObjectExpression':
        return node.properties.every(pure)
      case 'SpreadElement':
        return isLiteralCollection(node.argument) && pure(node.argument)
      case 'TSModuleDeclaration':
        return node.body?.body.every(pure) ?? true
      case 'UnaryExpression':
        return node.operator !== 'delete' && pure(node.argument)
      case 'BinaryExpression':
      case 'LogicalExpression':
        return pure(node.left) && pure(node.right)
      case 'ConditionalExpression':
        return [node.test, node.consequent, node.alternate].every(pure)
      case 'MemberExpression':
        return keyOf(node) !== undefined && hasNoGetters(node.object)
      case 'CallExpression':
        return isPureCall(node.callee, node.arguments) && node.arguments.every(pure)
      case 'NewExpression':
        return (
          isGlobal(node.callee, /^(Weak)?(Map|Set)$/) &&
          node.arguments.every((each) => each.type === 'ArrayExpression' && pure(each))
        )
      case 'Property':
      case 'MethodDefinition':
      case 'PropertyDefinition': {
        const runsLater = parentOf(node).type === 'ClassBody' && !('static' in node && node.static)
        return (!node.computed || pure(node.key)) && (runsLater || pure(node.value))
      }
      case 'ClassDeclaration':
      case 'ClassExpression':
        return (isGlobal(node.superClass ?? node, /Error$/) || pure(node.superClass)) && node.body.body.every(pure)
      case 'TSEnumDeclaration':
        return node.body.members.every(({ initializer }) => pure(initializer))
      case 'VariableDeclaration':
        return !node.kind.includes('using') && node.declarations.every(pure)
      case 'VariableDeclarator':
        return node.id.type === 'Identifier' && pure(node.init)
      case 'ExportNamedDeclaration':
      case 'ExportDefaultDeclaration':
        return pure(node.declaration)
      case 'ExpressionStatement':
        return pure(node.expression)
      default:
        return node.type === 'ImportDeclaration' || node.type === 'ExportAllDeclaration'
    }
  }
  return pure(root)
}
