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
import type { CallExpression, Node } from 'oxc-parser'
import type { SceneFacts } from '../analysis/scene-facts.js'
import { isPath, keyOf, parentOf } from '../analysis/syntax.js'
import { sdkSource } from '../bundle/sdk-paths.js'
import { isMathMember, mathMembersPath } from './math-members.js'
import type { SourceEdit } from './source-edit.js'
import { fieldsOf, hasOwnJsxFactory, readBuiltInElement, type WrittenElement } from './written-elements.js'

const VALUES = 'v'
/** Members of `Color4` whose result depends on their arguments alone. */
const COLOR_MAKER = /^(?!Random)([A-Z]\w+|fromInts|fromHexString)$/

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

function planOf({ attributes }: WrittenElement, edit: SourceEdit, facts: SceneFacts): Plan {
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
    if (name !== 'key') fields.push(`${JSON.stringify(name)}:${value ? describe(value) : 'true'}`)
    else keyIndex = values.push(value!) - 1
  }
  return { props: `{${fields}}`, values, keyIndex }
}

export function compileElements(edit: SourceEdit, facts: SceneFacts): void {
  const compiled = new Set<Node>()
  const functionNames = new Map<string, string>()
  const leavesJsx = hasOwnJsxFactory(edit)
  edit.forEachNode((node) => {
    if (leavesJsx && node.type === 'JSXElement') return
    const element = readBuiltInElement(node, edit, facts)
    // A copy of a compiled element has no props, so no code may look for them.
    if (!element || facts.mayChange('ReactEcs') || facts.readsPropsOfElements) return
    compiled.add(node)
    const { tag, children } = element
    const { props, values, keyIndex } = planOf(element, edit, facts)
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
