/**
 * Makes the rule of `setInterest` note each read of its address, for `sdk/glue/address-use.ts`. A read that went unnoted
 * would show a secret to all, so a rule is left alone unless each use of the address is a plain read by its name.
 */
import type { Node } from 'oxc-parser'
import type { SceneFacts } from '../analysis/scene-facts.js'
import { contains, isFunction, keyOf, parentOf, startsStatement, unwrapped, useOf, walk } from '../analysis/syntax.js'
import { sdkSource } from '../bundle/sdk-paths.js'
import type { SourceEdit } from './source-edit.js'

/** The function that an object literal is sure to have as its `rule`, if it stands in this file. */
function ruleOf(edit: SourceEdit, { meanings }: SceneFacts, options: Node): Node | undefined {
  if (options.type !== 'ObjectExpression' || options.properties.some((each) => keyOf(each) === undefined)) return
  const property = options.properties.findLast((each) => keyOf(each) === 'rule')
  if (property?.type !== 'Property' || property.kind !== 'init') return
  const meaning = meanings.of(edit.file, property.value)
  return meaning?.kind === 'code' && meaning.file === edit.file ? meaning.node : unwrapped(property.value)
}

/** Every read of a function's second parameter, or nothing if it may be read in some other way too. */
function addressReadsIn(edit: SourceEdit, rule: Node): Node[] | undefined {
  if (!isFunction(rule)) return
  const [entity, address] = rule.params
  if (entity && (entity.type !== 'Identifier' || entity.name === 'this')) return
  let usesArguments = false
  walk(rule, (node) => void (usesArguments ||= node.type === 'Identifier' && node.name === 'arguments'))
  if (usesArguments) return
  if (!address) return []

  const binding = address.type === 'Identifier' ? edit.bindings.of(address) : undefined
  if (binding?.declarations.length !== 1) return
  // A `var` of the parameter's name starts with its value.
  const isDeclaredAgain = edit.bindings.all.some(
    ({ kind, name, declarations }) => kind === 'var' && name === binding.name && contains(rule, declarations[0])
  )
  const isPlainRead = (node: Node): boolean => {
    const parent = parentOf(node)
    const isShorthand = parent.type === 'Property' && parent.shorthand
    const canBeWrapped = node.type === 'Identifier' && !isShorthand && !startsStatement(node) && !edit.isGone(node)
    return canBeWrapped && useOf(node) === 'read'
  }
  return !isDeclaredAgain && binding.references.every(isPlainRead) ? binding.references : undefined
}

export function noteAddressReads(edit: SourceEdit, facts: SceneFacts): void {
  const done = new Set<Node>()
  edit.forEachNode((node) => {
    if (node.type !== 'CallExpression' || node.arguments.length !== 1) return
    if (facts.meanings.sdkName(edit.file, node.callee) !== 'setInterest') return
    const [options] = node.arguments
    const rule = ruleOf(edit, facts, unwrapped(options))
    const reads = rule && addressReadsIn(edit, rule)
    if (!reads) return
    const glue = edit.importAll(sdkSource('glue/address-use'))
    for (const { start, end } of done.has(rule) ? [] : reads) {
      edit.text.prependRight(start, `(${glue}.addressUse.wasRead=true,`)
      edit.text.appendLeft(end, ')')
    }
    done.add(rule)
    edit.text.prependRight(options.start, `${glue}.withNotingRule(`)
    edit.text.appendLeft(options.end, ')')
  })
}
