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
 * The values stay where they are in the source, so they are worked out in the same order and keep their source map.
 */
import type { CallExpression, JSXElement, Node } from 'oxc-parser'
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

interface Plan {
  /** The source of the props, in terms of the list of values. */
  props: string
  values: Node[]
  children: Node[]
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

/** Nothing for an element with a spread, text, or anything else that is left to the bundler. */
function planOf(
  { openingElement, children: given }: JSXElement,
  edit: SourceEdit,
  facts: SceneFacts
): Plan | undefined {
  const values: Node[] = []
  const textOf = (node: Node): string => edit.sourceOf(node)
  function describe(node: Node): string {
    if (isConstant(node)) return textOf(node)
    if (node.type === 'ObjectExpression') {
      const fields = node.properties.flatMap((field) => {
        const isPlain = field.type === 'Property' && field.kind === 'init' && !field.computed && !field.method
        return isPlain && !textOf(field.key).includes('__proto__') ? field : []
      })
      if (fields.length === node.properties.length)
        return `{${fields.map(({ key, value }) => `${textOf(key)}:${describe(value)}`)}}`
    }
    if (node.type === 'CallExpression' && isColorMaking(node, edit, facts))
      return `${edit.importAll(mathMembersPath('Color4'))}.${keyOf(node.callee)}(${node.arguments.map(describe)})`
    return `${VALUES}[${values.push(node) - 1}]`
  }

  const fields: string[] = []
  let keyIndex: number | undefined
  for (const attribute of openingElement.attributes) {
    if (attribute.type !== 'JSXAttribute' || attribute.name.type !== 'JSXIdentifier') return
    const { name } = attribute.name
    const value = attribute.value?.type === 'JSXExpressionContainer' ? attribute.value.expression : attribute.value
    if (/^(children|__proto__)$/.test(name) || /^(Sequence|JSXEmpty)Expression$/.test(value?.type ?? '')) return
    if (attribute.value?.type === 'Literal' && NOT_AS_IN_JS.test(textOf(attribute.value))) return
    if (name !== 'key') fields.push(`${JSON.stringify(name)}:${value ? describe(value) : 'true'}`)
    else if (value) keyIndex = values.push(value) - 1
    else return
  }

  const children: Node[] = []
  for (const child of given) {
    const value = child.type === 'JSXExpressionContainer' ? child.expression : child
    if (
      value.type === 'JSXEmptyExpression' ||
      (value.type === 'JSXText' && /^[ \t\r]*\n[ \t\r\n]*$/.test(textOf(value)))
    )
      continue
    if (/^(JSXText|JSXSpreadChild|SequenceExpression)$/.test(value.type)) return
    children.push(value)
  }
  return { props: `{${fields}}`, values, children, keyIndex }
}

/** Whether the element would be made by the SDK's own `createElement`, and its tag is a built-in one. */
function isBuiltIn(node: JSXElement, { file, bindings }: SourceEdit, { meanings }: SceneFacts): boolean {
  const factory = meanings.ofBinding(file, bindings.lookUp('ReactEcs', node))
  if (factory?.kind !== 'sdk' || factory.name !== 'ReactEcs') return false
  return BUILT_IN_ELEMENTS.includes(meanings.sdkName(file, node.openingElement.name)!)
}

export function compileElements(edit: SourceEdit, facts: SceneFacts): void {
  const { jsx, jsxFactory } = edit.file.project.tsconfig.compilerOptions
  if (jsxFactory !== 'ReactEcs.createElement' || String(jsx).startsWith('react-')) return
  if (edit.file.syntax!.jsxFactories.size === 0 || edit.file.text.includes('@jsx')) return
  // A copy of a compiled element has no props, so no code may look for them.
  if (facts.mayChange('ReactEcs') || facts.readsPropsOfElements) return
  const compiled = new Set<Node>()
  const functionNames = new Map<string, string>()
  edit.forEachNode((node) => {
    const plan = node.type === 'JSXElement' && isBuiltIn(node, edit, facts) && planOf(node, edit, facts)
    if (!plan) return
    compiled.add(node)
    const { props, values, children, keyIndex } = plan
    if (!functionNames.has(props)) functionNames.set(props, edit.newName())

    // Where it stands directly in JSX that stays JSX, it needs braces.
    const parent = parentOf(node)
    const owner = parent.type === 'JSXAttribute' ? parentOf(parentOf(parent)) : parent
    const hasBraces = /^JSX(Element|Fragment)$/.test(owner.type) && !compiled.has(owner)
    const [open, close] = children.length > 1 ? ['[', ']'] : ['', '']
    const rest = keyIndex === undefined ? '' : `${children.length > 0 ? '' : ',void 0'},${keyIndex}`
    const type = `${edit.importAll(sdkSource('glue/elements'))}.CompiledElement`
    const between = [
      `${hasBraces ? '{' : ' '}new ${type}(${edit.sourceOf(node.openingElement.name)},${functionNames.get(props)},[`
    ]
    values.forEach((_, i) => between.push(i < values.length - 1 ? ',' : ''))
    between[values.length] += children.length > 0 ? `],${open}` : ']'
    children.forEach((_, i) => between.push(i < children.length - 1 ? ',' : close))
    between[between.length - 1] += `${rest})${hasBraces ? '}' : ''}`
    edit.replaceAround(node, [...values, ...children], between)
  })
  for (const [props, name] of functionNames) edit.text.append(`\nfunction ${name}(${VALUES}){return${props}}`)
}
