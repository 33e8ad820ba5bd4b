/**
 * Speeds up the JSX of built-in elements, whose props are nearly always what they were a tick ago:
 *
 *     <Label value={score} uiTransform={{ width: 80, margin: { top: gap } }} />
 *
 * becomes a list of the values that can change, and a function that makes the props from those when they have:
 *
 *     new CompiledElement(Label, propsOf, [score, gap])
 *     function propsOf(v) { return { value: v[0], uiTransform: { width: 80, margin: { top: v[1] } } } }
 *
 * So does a call of `createElement`, which is how a library's JSX is published.
 *
 * The values stay where they are in the source, so they are worked out in the same order and keep their source map.
 */
import type { CallExpression, JSXElement, Node, ObjectProperty, ObjectPropertyKind } from 'oxc-parser'
import type { SceneFacts } from '../analysis/scene-facts.js'
import { BUILT_IN_ELEMENTS } from '../analysis/sdk-names.js'
import { isPath, keyOf, parentOf } from '../analysis/syntax.js'
import { sdkSource } from '../bundle/sdk-paths.js'
import { isMathMember, mathMembersPath } from './math-members.js'
import type { SourceEdit } from './source-edit.js'

const VALUES = 'v'
/** JSX strings have entities, and no escapes. */
const NOT_AS_IN_JS = /[&\\\r\n\u2028\u2029]/
/** Members of `Color4` whose result depends on their arguments alone. */
const COLOR_MAKER = /^(?!Random)([A-Z]\w+|fromInts|fromHexString)$/

/** An element, however it was written. An attribute with no value is true. */
interface Element {
  tag: Node
  attributes: { name: string; value: Node | null }[]
  children: Node[]
}

interface Plan {
  /** The source of the props, in terms of the list of values. */
  props: string
  values: Node[]
  keyIndex: number | undefined
}

const isConstant = (node: Node): boolean =>
  node.type === 'UnaryExpression'
    ? node.operator === '-' && isConstant(node.argument)
    : node.type === 'Literal' && !('regex' in node)

/** Such a colour need only be made when the props are. */
function isColorMaking({ callee, arguments: given }: CallExpression, edit: SourceEdit, facts: SceneFacts): boolean {
  if (callee.type !== 'MemberExpression' || facts.meanings.sdkName(edit.file, callee.object) !== 'Color4') return false
  const member = keyOf(callee) ?? ''
  if (!isMathMember('Color4', member) || !isPath(callee.object) || facts.mayChange('Color4')) return false
  return member === 'create'
    ? given.every(({ type }) => type !== 'SpreadElement')
    : COLOR_MAKER.test(member) && given.every(isConstant)
}

/** The fields of an object that is written out in full, with no spread, method or computed key. */
function fieldsOf(node: Node, edit: SourceEdit): ObjectProperty[] | undefined {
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
function readJsx(node: JSXElement, edit: SourceEdit, { meanings }: SceneFacts): Element | undefined {
  const factory = meanings.ofBinding(edit.file, edit.bindings.lookUp('ReactEcs', node))
  if (factory?.kind !== 'sdk' || factory.name !== 'ReactEcs') return
  const element: Element = { tag: node.openingElement.name, attributes: [], children: [] }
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
function readCall(node: CallExpression, edit: SourceEdit, { meanings }: SceneFacts): Element | undefined {
  const [tag, props, ...children] = node.arguments
  if (!props || !isPath(node.callee) || meanings.sdkName(edit.file, node.callee) !== 'createElement') return
  if (!isPath(tag) || children.some(({ type }) => type === 'SpreadElement')) return
  const fields = edit.sourceOf(props) === 'null' ? [] : fieldsOf(props, edit)
  if (!fields?.every(({ key }) => key.type === 'Identifier')) return
  return { tag, attributes: fields.map((field) => ({ name: keyOf(field)!, value: field.value })), children }
}

function planOf({ attributes }: Element, edit: SourceEdit, facts: SceneFacts): Plan | undefined {
  const values: Node[] = []
  function describe(node: Node): string {
    if (isConstant(node)) return edit.sourceOf(node)
    const fields = fieldsOf(node, edit)
    if (fields) return `{${fields.map(({ key, value }) => `${edit.sourceOf(key)}:${describe(value)}`)}}`
    if (node.type === 'CallExpression' && isColorMaking(node, edit, facts))
      return `${edit.importAll(mathMembersPath('Color4'))}.${keyOf(node.callee)}(${node.arguments.map(describe)})`
    return `${VALUES}[${values.push(node) - 1}]`
  }

  const fields: string[] = []
  let keyIndex: number | undefined
  for (const { name, value } of attributes) {
    if (/^(children|__proto__)$/.test(name)) return
    if (name !== 'key') fields.push(`${JSON.stringify(name)}:${value ? describe(value) : 'true'}`)
    else if (value) keyIndex = values.push(value) - 1
    else return
  }
  return { props: `{${fields}}`, values, keyIndex }
}

function hasOwnJsxFactory({ file }: SourceEdit): boolean {
  const { jsx, jsxFactory } = file.project.tsconfig.compilerOptions
  return jsxFactory !== 'ReactEcs.createElement' || String(jsx).startsWith('react-') || file.text.includes('@jsx')
}

export function compileElements(edit: SourceEdit, facts: SceneFacts): void {
  const compiled = new Set<Node>()
  const functionNames = new Map<string, string>()
  const readsJsx = !hasOwnJsxFactory(edit)
  edit.forEachNode((node) => {
    const element =
      node.type === 'CallExpression'
        ? readCall(node, edit, facts)
        : node.type === 'JSXElement' && readsJsx && readJsx(node, edit, facts)
    if (!element || !BUILT_IN_ELEMENTS.includes(facts.meanings.sdkName(edit.file, element.tag)!)) return
    // A copy of a compiled element has no props, so no code may look for them.
    if (facts.mayChange('ReactEcs') || facts.readsPropsOfElements) return
    const plan = planOf(element, edit, facts)
    if (!plan) return
    compiled.add(node)
    const { tag, children } = element
    const { props, values, keyIndex } = plan
    if (!functionNames.has(props)) functionNames.set(props, edit.newName())

    // Where it stands directly in JSX that stays JSX, it needs braces.
    const parent = parentOf(node)
    const owner = parent.type === 'JSXAttribute' ? parentOf(parentOf(parent)) : parent
    const hasBraces = /^JSX(Element|Fragment)$/.test(owner.type) && !compiled.has(owner)
    const [open, close] = children.length > 1 ? ['[', ']'] : ['', '']
    const rest = keyIndex === undefined ? '' : `${children.length > 0 ? '' : ',void 0'},${keyIndex}`
    const type = `${edit.importAll(sdkSource('glue/elements'))}.CompiledElement`
    const between = [`${hasBraces ? '{' : ' '}new ${type}(${edit.sourceOf(tag)},${functionNames.get(props)},[`]
    values.forEach((_, i) => between.push(i < values.length - 1 ? ',' : ''))
    between[values.length] += children.length > 0 ? `],${open}` : ']'
    children.forEach((_, i) => between.push(i < children.length - 1 ? ',' : close))
    between[between.length - 1] += `${rest})${hasBraces ? '}' : ''}`
    edit.replaceAround(node, [...values, ...children], between)
  })
  for (const [props, name] of functionNames) edit.text.append(`\nfunction ${name}(${VALUES}){return${props}}`)
}
