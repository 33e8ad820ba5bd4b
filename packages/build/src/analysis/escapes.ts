/**
 * Finds where a known value is handed to code that `Meanings` cannot follow, such as a function or an object's field.
 * That code may change the value, if it is an object, and may call it unseen, if it is a function.
 */
import type { Node } from 'oxc-parser'
import { isFixed } from './bindings.js'
import type { Meaning, Meanings } from './meanings.js'
import type { SourceFile } from './source-file.js'
import { keyOf, parentOf, useOf, walk, wrapped } from './syntax.js'

export interface Escape {
  file: SourceFile
  /** Nothing if the whole file cannot be followed. */
  node: Node | undefined
  /** An export of the SDK's or a value of the scene's. A module that escapes is listed as each of its exports. */
  value: Meaning
}

const CANDIDATE = /^((JSX)?(Identifier|MemberExpression)|(Call|Import|Await)Expression|TSExternalModuleReference)$/

/** Whether a declaration gives its value to names that `Meanings` knows. */
export function isFollowedTarget(file: SourceFile, target: Node): boolean {
  if (target.type === 'Identifier') return isFixed(file.syntax!.bindings.of(target)!)
  return (
    target.type === 'ObjectPattern' &&
    target.properties.every((each) => each.type === 'Property' && isOwnKey(each) && isFollowedTarget(file, each.value))
  )
}

/** A member such as `valueOf` or `__defineGetter__` gives away or changes the object that it is taken from. */
function isOwnKey(node: Node): boolean {
  const key = keyOf(node)
  return key !== undefined && !(key in Object.prototype)
}

function isFollowed(file: SourceFile, node: Node, { kind }: Meaning): boolean {
  const whole = wrapped(node)
  const parent = parentOf(whole)
  switch (parent.type) {
    case 'MemberExpression':
    case 'JSXMemberExpression':
      // The members of a promise and of a function, such as `then` and `call`, pass the value on.
      if (kind === 'promise' || /^(call|apply|bind)$/.test(keyOf(parent) ?? '')) return false
      return parent.object === whole && isOwnKey(parent) && useOf(parent) !== 'written'
    case 'VariableDeclarator':
      return isFollowedTarget(file, parent.id)
    case 'AwaitExpression':
      return kind === 'promise'
    case 'CallExpression':
      return parent.callee === whole
    default:
      return /^(Export(Specifier|DefaultDeclaration)|ExpressionStatement|JSX\w+Element)$/.test(parent.type)
  }
}

export function escapesIn(meanings: Meanings): Escape[] {
  const escapes: Escape[] = []
  function add(
    file: SourceFile,
    node: Node | undefined,
    value: Meaning | undefined,
    seen = new Set<SourceFile>()
  ): void {
    if (value?.kind === 'sdk' || value?.kind === 'code') escapes.push({ file, node, value })
    else if (value?.kind === 'promise') add(file, node, value.of, seen)
    else if (value && (value.kind === 'sdk-module' || seen.size < seen.add(value.file).size))
      for (const member of meanings.membersOf(value)) add(file, node, member, seen)
  }

  for (const file of meanings.reachingSdk) {
    const { syntax } = file
    if (!syntax || syntax.bindings.isDynamic) {
      for (const path of file.imports.keys()) add(file, undefined, meanings.ofModule(file, path))
      continue
    }
    walk(syntax.program, (node) => {
      if (!CANDIDATE.test(node.type) || syntax.bindings.of(node)?.declarations.some((name) => name === node)) return
      const value = meanings.of(file, node)
      if (value && !isFollowed(file, node, value)) add(file, node, value)
    })
  }
  return escapes
}
