/** Reads a built-in element of the screen UI, from JSX or from a call of `createElement`, as libraries publish it. */
import type { CallExpression, JSXElement, Node, ObjectProperty, ObjectPropertyKind } from 'oxc-parser'
import type { SceneFacts } from '../analysis/scene-facts.js'
import { BUILT_IN_ELEMENTS } from '../analysis/sdk-names.js'
import { isPath, keyOf } from '../analysis/syntax.js'
import type { SourceEdit } from './source-edit.js'

/** JSX strings have entities, and no escapes. */
const NOT_AS_IN_JS = /[&\\\r\n\u2028\u2029]/

export interface WrittenElement {
  tag: Node
  /** An attribute with no value is true. */
  attributes: { name: string; value: Node | null }[]
  children: Node[]
}

export function hasOwnJsxFactory({ file }: SourceEdit): boolean {
  const { jsx, jsxFactory } = file.project.tsconfig.compilerOptions
  return jsxFactory !== 'ReactEcs.createElement' || String(jsx).startsWith('react-') || file.text.includes('@jsx')
}

/** The fields of an object that is written out in full, with no spread, method or computed key. */
export function fieldsOf(node: Node, edit: SourceEdit): ObjectProperty[] | undefined {
  if (node.type !== 'ObjectExpression') return undefined
  const isPlain = (field: ObjectPropertyKind): field is ObjectProperty =>
    field.type === 'Property' &&
    field.kind === 'init' &&
    !field.computed &&
    !field.method &&
    !edit.sourceOf(field.key).includes('__proto__')
  return node.properties.every(isPlain) ? node.properties : undefined
}

/** Nothing for JSX with another factory, a spread, text, or anything else that is left to the bundler. */
function readJsx(node: JSXElement, edit: SourceEdit, { meanings }: SceneFacts): WrittenElement | undefined {
  const factory = meanings.ofBinding(edit.file, edit.bindings.lookUp('ReactEcs', node))
  if (factory?.kind !== 'sdk' || factory.name !== 'ReactEcs') return
  const element: WrittenElement = { tag: node.openingElement.name, attributes: [], children: [] }
  for (const attribute of node.openingElement.attributes) {
    if (attribute.type !== 'JSXAttribute' || attribute.name.type !== 'JSXIdentifier') return
    const value = attribute.value?.type === 'JSXExpressionContainer' ? attribute.value.expression : attribute.value
    if (/^(Sequence|JSXEmpty)Expression$/.test(value?.type ?? '')) return
    if (attribute.value?.type === 'Literal' && NOT_AS_IN_JS.test(edit.sourceOf(attribute.value))) return
    element.attributes.push({ name: attribute.name.name, value })
  }
  for (const child of node.children) {
    const value = child.type === 'JSXExpressionContainer' ? child.expression : child
    const isBlank = value.type === 'JSXText' && /^[ \t\r]*\n[ \t\r\n]*$/.test(edit.sourceOf(value))
    if (value.type === 'JSXEmptyExpression' || isBlank) continue
    if (/^(JSXText|JSXSpreadChild|SequenceExpression)$/.test(value.type)) return
    element.children.push(value)
  }
  return element
}

/** Nothing for a call of another function, or for one whose props or children are not written out in full. */
function readCall(node: CallExpression, edit: SourceEdit, { meanings }: SceneFacts): WrittenElement | undefined {
  const [tag, props, ...children] = node.arguments
  if (!props || !isPath(node.callee) || meanings.sdkName(edit.file, node.callee) !== 'createElement') return
  if (!isPath(tag) || children.some(({ type }) => type === 'SpreadElement')) return
  const fields = edit.sourceOf(props) === 'null' ? [] : fieldsOf(props, edit)
  if (!fields?.every(({ key }) => key.type === 'Identifier')) return
  return { tag, attributes: fields.map((field) => ({ name: keyOf(field)!, value: field.value })), children }
}

export function readBuiltInElement(node: Node, edit: SourceEdit, facts: SceneFacts): WrittenElement | undefined {
  const element =
    node.type === 'CallExpression'
      ? readCall(node, edit, facts)
      : node.type === 'JSXElement' && readJsx(node, edit, facts)
  if (!element) return
  const name = facts.meanings.sdkName(edit.file, element.tag) ?? ''
  const isUnusual = element.attributes.some(
    (each) => /^(children|__proto__)$/.test(each.name) || (each.name === 'key' && !each.value)
  )
  return BUILT_IN_ELEMENTS.includes(name) && !isUnusual ? element : undefined
}
