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
import { join } from 'node:path'
import type MagicString from 'magic-string'
import type { JSXElement, Node, Program } from 'oxc-parser'
import { isMathImport } from '../bundle/math-plugin.js'
import { SDK_DIR, sdkModuleOf } from '../bundle/sdk-paths.js'
import { importsOf, memberReads, walk } from '../analysis/syntax.js'

const ELEMENT = '__DioramaElement'
const VALUES = '__values'
const BUILT_IN = /^(UiEntity|Label|Button|Input|Dropdown)$/
/** JSX strings have entities, and no escapes. */
const NOT_AS_IN_JS = /[&\\\r\n\u2028\u2029]/
/** Members of `Color4` whose result depends on their arguments alone. */
const COLOR_MAKER = /^([A-Z]\w+|fromInts|fromHexString)$/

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

/** Nothing for an element with a spread, text, or anything else that is left to the bundler. */
function planOf(
  { openingElement, children: given }: JSXElement,
  source: string,
  color4: string | undefined
): Plan | undefined {
  const values: Node[] = []
  const textOf = ({ start, end }: Node): string => source.slice(start, end)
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
    if (node.type === 'CallExpression' && !node.arguments.some(({ type }) => type === 'SpreadElement')) {
      const [object, member] = textOf(node.callee).split(/\.(.*)/s)
      const isPure = member === 'create' || (COLOR_MAKER.test(member) && node.arguments.every(isConstant))
      if (object === color4 && isPure) return `${object}.${member}(${node.arguments.map(describe)})`
    }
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

/** Writes `between[i]` in place of what stands before `kept[i]`, and the last one in place of the rest. */
function replaceAround(whole: Node, kept: Node[], between: string[], text: MagicString): void {
  between.forEach((replacement, i) => {
    const [from, to] = [kept[i - 1]?.end ?? whole.start, kept[i]?.start ?? whole.end]
    if (from < to) text.update(from, to, replacement)
    else text.appendLeft(from, replacement)
  })
}

/** `isMathFixed` says that no code can change `Color4`, so a colour need only be made when it is wanted. */
export function compileElements(program: Program, text: MagicString, isMathFixed: boolean): void {
  const tags = importsOf(program, (path) => sdkModuleOf(path) === 'react-ecs').filter(({ name }) => BUILT_IN.test(name))
  if (tags.length === 0 || text.original.includes('@jsx')) return
  const color4 = importsOf(program, isMathImport).find(
    ({ name, local, node }) => isMathFixed && name === 'Color4' && memberReads(local, program, node)
  )
  const compiled = new Set<Node>()
  const functionNames = new Map<string, string>()
  walk(program, (node, path) => {
    if (node.type !== 'JSXElement') return
    const { name } = node.openingElement
    const tag =
      name.type === 'JSXIdentifier' && /^[A-Z]/.test(name.name) && tags.find(({ local }) => local === name.name)
    const plan = tag && planOf(node, text.original, color4?.local)
    if (!plan) return
    compiled.add(node)
    const { props, values, children, keyIndex } = plan
    if (!functionNames.has(props)) functionNames.set(props, `__props${functionNames.size}`)

    // Where it stands directly in JSX that stays JSX, it needs braces.
    const parent = path.at(-2)!
    const owner = parent.type === 'JSXAttribute' ? path.at(-4)! : parent
    const hasBraces = /^JSX(Element|Fragment)$/.test(owner.type) && !compiled.has(owner)
    const [open, close] = children.length > 1 ? ['[', ']'] : ['', '']
    const rest = keyIndex === undefined ? '' : `${children.length > 0 ? '' : ',void 0'},${keyIndex}`
    const between = [`${hasBraces ? '{' : ''}new ${ELEMENT}(${tag.local},${functionNames.get(props)},[`]
    values.forEach((_, i) => between.push(i < values.length - 1 ? ',' : ''))
    between[values.length] += children.length > 0 ? `],${open}` : ']'
    children.forEach((_, i) => between.push(i < children.length - 1 ? ',' : close))
    between[between.length - 1] += `${rest})${hasBraces ? '}' : ''}`
    replaceAround(node, [...values, ...children], between, text)
  })
  for (const [props, name] of functionNames) text.append(`\nfunction ${name}(${VALUES}){return${props}}`)
  if (compiled.size > 0)
    text.append(
      `\nimport { CompiledElement as ${ELEMENT} } from ${JSON.stringify(join(SDK_DIR, 'src/glue/elements.ts'))}`
    )
}
