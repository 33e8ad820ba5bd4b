import { type BorderRect, type PBUiTransform, YGPositionType, YGUnit } from '@diorama/ecs'
import { parseLength, type Screen } from '../screen.js'
import type { UiTransformProps } from './types.js'

type Fields = Record<string, unknown>

const ALIGNMENTS = ['auto', 'flex-start', 'center', 'flex-end', 'stretch', 'baseline', 'space-between', 'space-around']

/** Each keyword's index is its number in the protocol. */
const KEYWORDS: Record<string, string[]> = {
  alignContent: ALIGNMENTS,
  alignItems: ALIGNMENTS,
  alignSelf: ALIGNMENTS,
  display: ['flex', 'none'],
  flexDirection: ['row', 'column', 'column-reverse', 'row-reverse'],
  flexWrap: ['nowrap', 'wrap', 'wrap-reverse'],
  justifyContent: ['flex-start', 'center', 'flex-end', 'space-between', 'space-around', 'space-evenly'],
  overflow: ['visible', 'hidden', 'scroll'],
  pointerFilter: ['none', 'block'],
  positionType: ['relative', 'absolute']
}

const SIZES = ['width', 'height', 'minWidth', 'minHeight', 'maxWidth', 'maxHeight']
const NUMBERS = ['flexBasis', 'flexGrow', 'flexShrink', 'opacity', 'zIndex']
const SIDES = ['top', 'right', 'bottom', 'left']
const CORNERS = ['topLeft', 'topRight', 'bottomRight', 'bottomLeft']

function fieldsFor(parts: string[], prefix: string, suffix = ''): [part: string, field: string][] {
  return parts.map((part) => [part, prefix + part[0].toUpperCase() + part.slice(1) + suffix])
}

/** The props that stand for four fields. */
const QUARTETS: Record<string, [part: string, field: string][]> = /* @__PURE__ */ (() => ({
  margin: fieldsFor(SIDES, 'margin'),
  padding: fieldsFor(SIDES, 'padding'),
  position: fieldsFor(SIDES, 'position'),
  borderWidth: fieldsFor(SIDES, 'border', 'Width'),
  borderRadius: fieldsFor(CORNERS, 'border', 'Radius'),
  borderColor: fieldsFor(SIDES, 'border', 'Color')
}))()

const DEFAULTS = /* @__PURE__ */ (() => {
  const lengths = [...SIZES, 'flexBasis']
  for (const prop of ['margin', 'padding', 'position']) lengths.push(...QUARTETS[prop].map(([, field]) => field))
  const zeros = ['parent', 'rightOf', 'flexGrow', 'zIndex', ...lengths.flatMap((field) => [field, `${field}Unit`])]
  zeros.push('alignSelf', 'display', 'flexDirection', 'justifyContent', 'overflow', 'pointerFilter', 'positionType')
  return { ...Object.fromEntries(zeros.map((field) => [field, 0])), widthUnit: YGUnit.YGU_AUTO, opacity: 1 }
})()

function setLength(fields: Fields, field: string, length: unknown, screen: Screen): void {
  const parsed = parseLength(length, screen)
  if (!parsed) return
  fields[field] = parsed[0]
  fields[`${field}Unit`] = parsed[1]
}

function expand(prop: string, value: unknown): unknown[] {
  if (typeof value === 'string') {
    const [first, second = first, third = first, fourth = second] = value.trim().split(/\s+/)
    return [first, second, third, fourth]
  }
  const byPart = typeof value === 'object' && !('r' in value!)
  return QUARTETS[prop].map(([part]) => (byPart ? (value as Fields)[part] : value))
}

/** `insets`, in the canvas's pixels, pin the element that far from each edge of its parent. */
export function toUiTransform(props: UiTransformProps | undefined, screen: Screen, insets?: BorderRect): PBUiTransform {
  const fields: Fields = { ...DEFAULTS }
  for (const prop in props) {
    const value = (props as Fields)[prop]
    if (value == null || (value === 0 && prop.startsWith('border'))) continue
    if (SIZES.includes(prop)) setLength(fields, prop, value, screen)
    else if (NUMBERS.includes(prop)) fields[prop] = value
    else if (KEYWORDS[prop]?.includes(value as string)) fields[prop] = KEYWORDS[prop].indexOf(value as string)
    else if (prop in QUARTETS) {
      for (const [i, part] of expand(prop, value).entries()) {
        if (prop === 'borderColor') fields[QUARTETS[prop][i][1]] = part && { ...part }
        else setLength(fields, QUARTETS[prop][i][1], part, screen)
      }
    }
  }
  if (insets) {
    fields.positionType = YGPositionType.YGPT_ABSOLUTE
    for (const [side, field] of QUARTETS.position) {
      fields[field] = insets[side as keyof BorderRect]
      fields[`${field}Unit`] = YGUnit.YGU_POINT
    }
  }
  return fields as unknown as PBUiTransform
}
