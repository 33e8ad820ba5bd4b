/** The screen UI as a tree of what differs from the defaults, in the words of its props. */
import * as ecs from '@diorama/ecs'
import { show } from './compare.js'
import { rounded } from './snapshot.js'

type Fields = Record<string, unknown>

/** What a snapshot reads of an entity. */
interface Element {
  readonly id: number
  readonly components: Fields
  readonly value: string | undefined
}

const ENUMS: Record<string, Record<number, string>> = {
  alignContent: ecs.YGAlign,
  alignItems: ecs.YGAlign,
  alignSelf: ecs.YGAlign,
  display: ecs.YGDisplay,
  flexDirection: ecs.YGFlexDirection,
  flexWrap: ecs.YGWrap,
  font: ecs.Font,
  justifyContent: ecs.YGJustify,
  overflow: ecs.YGOverflow,
  pointerFilter: ecs.PointerFilterMode,
  positionType: ecs.YGPositionType,
  textAlign: ecs.TextAlignMode,
  textureMode: ecs.BackgroundTextureMode,
  textWrap: ecs.TextWrap
}

/** What an element with no props has, where that is not 0, false or empty. `null` means that 0 is not the default. */
const DEFAULTS: Fields = {
  alignContent: null,
  alignItems: null,
  flexShrink: 1,
  opacity: 1,
  textAlign: ecs.TextAlignMode.TAM_MIDDLE_CENTER,
  textureMode: ecs.BackgroundTextureMode.CENTER
}
/** The tree shows the first two, and an element's heading the others. */
const SHOWN_ELSEWHERE = ['parent', 'rightOf', 'value', 'selectedIndex']

const KINDS = { UiInput: 'Input', UiDropdown: 'Dropdown', UiText: 'Label' }
const HANDLERS = ['onMouseUp', 'onMouseDown', 'onMouseEnter', 'onMouseLeave']

function describe(name: string, value: unknown, unit: unknown): string | undefined {
  if (unit === ecs.YGUnit.YGU_UNDEFINED || unit === ecs.YGUnit.YGU_AUTO) return
  // A position or a size of 0 differs from none at all.
  if (unit !== undefined) return `${value}${unit === ecs.YGUnit.YGU_PERCENT ? '%' : ''}`
  const isEmpty = !value || (Array.isArray(value) && value.length === 0)
  if (value === undefined || (name in DEFAULTS ? value === DEFAULTS[name] : isEmpty)) return
  const keyword = ENUMS[name]?.[value as number]
  if (keyword)
    return keyword
      .replace(/^(YG\w*?|F|PFM|TAM|TW)_/, '')
      .replaceAll('_', '-')
      .toLowerCase()
  if (/color$/i.test(name)) return `rgba(${Object.values(value as object).join(', ')})`
  return name === 'texture' ? show(textureOf(value as ecs.TextureUnion)) : show(value)
}

const textureOf = ({ tex }: ecs.TextureUnion): unknown => tex && (tex as Fields)[tex.$case]

function propsOf(fields: Fields = {}, prefix = ''): string[] {
  return Object.keys(fields)
    .filter((name) => !name.endsWith('Unit') && !SHOWN_ELSEWHERE.includes(name))
    .sort()
    .flatMap((name) => {
      const text = describe(name, fields[name], fields[`${name}Unit`])
      return text === undefined ? [] : `${prefix}${name}=${text}`
    })
}

function lineOf(element: Element): string {
  const parts = rounded(element.components) as Record<string, Fields | undefined>
  const [component, kind] = Object.entries(KINDS).find(([name]) => parts[name]) ?? ['', 'UiEntity']
  const text = element.value ?? parts[component]?.value
  const events = (parts.PointerEvents as ecs.PBPointerEvents | undefined)?.pointerEvents ?? []
  return [
    kind,
    ...(text === undefined ? [] : [JSON.stringify(text)]),
    ...propsOf(parts[component]),
    ...propsOf(parts.UiTransform),
    ...propsOf(parts.UiBackground, 'background.'),
    ...propsOf(parts.UiInputBinding, 'binding.'),
    ...HANDLERS.filter((_, type) => events.some(({ eventType }) => eventType === type))
  ].join(' ')
}

/** `top` and all inside it, or else the whole screen. It has no entity ids, which change with the order of a test's steps. */
export function uiSnapshotOf(entities: Element[], top?: Element): string {
  const placed = entities.flatMap((element) => {
    const transform = element.components.UiTransform as ecs.PBUiTransform | undefined
    return transform ? [{ element, parent: transform.parent, rightOf: transform.rightOf }] : []
  })
  const childrenOf = (id: number): Element[] => {
    const left = placed.filter(({ parent }) => parent === id)
    const ordered: Element[] = []
    while (left.length > 0) {
      const next = left.findIndex(({ rightOf }) => rightOf === (ordered.at(-1)?.id ?? 0))
      ordered.push(left.splice(Math.max(next, 0), 1)[0].element)
    }
    return ordered
  }
  const linesOf = (element: Element, above: number[]): string[] =>
    above.includes(element.id)
      ? []
      : [
          '  '.repeat(above.length) + lineOf(element),
          ...childrenOf(element.id).flatMap((child) => linesOf(child, [...above, element.id]))
        ]
  return (top ? [top] : childrenOf(0)).flatMap((element) => linesOf(element, [])).join('\n')
}
