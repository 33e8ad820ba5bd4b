/** Lays screen UI out with Yoga. */
import { type PBUiTransform, YGUnit, YGWrap } from '@diorama/ecs'
import { Edge, FlexDirection, loadYoga, type Node, type Yoga } from 'yoga-layout/load'

/** In the canvas's pixels, from its top left corner. */
export interface Rect {
  x: number
  y: number
  width: number
  height: number
}

export interface Placed {
  entity: number
  rect: Rect
  /** What is left of it inside the canvas and the ancestors that hide their overflow. */
  shown: Rect
}

export interface UiSource {
  transforms: ReadonlyMap<number, PBUiTransform>
  textOf(entity: number): { text: string; fontSize?: number } | undefined
}

/** With no fonts at hand, text is measured by these shares of its size. */
const LETTER_WIDTH = 0.5
const LINE_HEIGHT = 1.2
const DEFAULT_FONT_SIZE = 10
/** Yoga recurses, on a small stack. What lies deeper is not shown. */
const MAX_DEPTH = 64

const DIRECTIONS = [FlexDirection.Row, FlexDirection.Column, FlexDirection.ColumnReverse, FlexDirection.RowReverse]
const EDGES = { Left: Edge.Left, Top: Edge.Top, Right: Edge.Right, Bottom: Edge.Bottom } as const

let yoga: Yoga
let loading: Promise<unknown> | undefined

export const loadLayout = (): Promise<unknown> => (loading ??= loadYoga().then((loaded) => (yoga = loaded)))

function lengthOf(transform: PBUiTransform, field: string): number | `${number}%` | undefined {
  const { [field]: value, [`${field}Unit`]: unit } = transform as unknown as Record<string, number>
  if (!Number.isFinite(value)) return
  return unit === YGUnit.YGU_POINT ? value : unit === YGUnit.YGU_PERCENT ? `${value}%` : undefined
}

/** A number that the enum lacks would abort Yoga. */
const upTo = (last: number, value: number | undefined, fallback = 0): number =>
  value! >= 0 && value! <= last ? value! : fallback

function style(node: Node, transform: PBUiTransform): void {
  const length = (field: string): ReturnType<typeof lengthOf> => lengthOf(transform, field)
  // The protocol numbers these two differently.
  node.setFlexDirection(DIRECTIONS[upTo(3, transform.flexDirection)])
  node.setPositionType(upTo(1, transform.positionType) + 1)
  node.setFlexWrap(upTo(2, transform.flexWrap, YGWrap.YGW_NO_WRAP))
  node.setAlignContent(upTo(7, transform.alignContent, 1))
  node.setAlignItems(upTo(7, transform.alignItems, 4))
  node.setAlignSelf(upTo(7, transform.alignSelf))
  node.setJustifyContent(upTo(5, transform.justifyContent))
  node.setOverflow(upTo(2, transform.overflow))
  node.setFlexGrow(transform.flexGrow)
  node.setFlexShrink(transform.flexShrink ?? 1)
  node.setFlexBasis(length('flexBasis'))
  node.setWidth(length('width'))
  node.setHeight(length('height'))
  node.setMinWidth(length('minWidth'))
  node.setMinHeight(length('minHeight'))
  node.setMaxWidth(length('maxWidth'))
  node.setMaxHeight(length('maxHeight'))
  for (const [side, edge] of Object.entries(EDGES) as [keyof typeof EDGES, Edge][]) {
    const border = length(`border${side}Width`)
    node.setMargin(edge, transform[`margin${side}Unit`] === YGUnit.YGU_AUTO ? 'auto' : length(`margin${side}`))
    node.setPadding(edge, length(`padding${side}`))
    node.setPosition(edge, length(`position${side}`))
    if (typeof border === 'number') node.setBorder(edge, border)
  }
}

/** By parent. Each follows the sibling that it is `rightOf`; those with a broken link come after the rest. */
function childrenIn(transforms: UiSource['transforms']): Map<number, number[]> {
  const following = new Map<number, number[]>()
  const firsts: number[] = []
  for (const [entity, { parent, rightOf }] of transforms) {
    if (rightOf === 0 || transforms.get(rightOf)?.parent !== parent) firsts.push(entity)
    else following.set(rightOf, [...(following.get(rightOf) ?? []), entity])
  }
  const children = new Map<number, number[]>()
  const seen = new Set<number>()
  for (const waiting = [...firsts, ...transforms.keys()].reverse(); waiting.length > 0;) {
    const entity = waiting.pop()!
    if (seen.size === seen.add(entity).size) continue
    waiting.push(...(following.get(entity) ?? []))
    const { parent, display } = transforms.get(entity)!
    if (display !== 0 || entity === 0) continue
    if (children.has(parent)) children.get(parent)!.push(entity)
    else children.set(parent, [entity])
  }
  return children
}

function intersect(a: Rect, b: Rect): Rect {
  const [x, y] = [Math.max(a.x, b.x), Math.max(a.y, b.y)]
  const width = Math.max(0, Math.min(a.x + a.width, b.x + b.width) - x)
  return { x, y, width, height: Math.max(0, Math.min(a.y + a.height, b.y + b.height) - y) }
}

/** The elements that are displayed, from the back to the front. */
export function layOut({ transforms, textOf }: UiSource, canvas: Rect): Placed[] {
  const children = childrenIn(transforms)
  const nodes = new Map<number, Node>()
  const placed: Placed[] = []

  function build(entity: number, depth: number): Node {
    const node = yoga.Node.create()
    nodes.set(entity, node)
    style(node, transforms.get(entity)!)
    const below = depth < MAX_DEPTH ? (children.get(entity) ?? []) : []
    for (const [i, child] of below.entries()) node.insertChild(build(child, depth + 1), i)
    const { text, fontSize = DEFAULT_FONT_SIZE } = textOf(entity) ?? {}
    if (below.length === 0 && text !== undefined) {
      const lines = text.split('\n')
      const longest = lines.reduce((most, line) => Math.max(most, line.length), 1)
      node.setMeasureFunc(() => ({
        width: longest * fontSize * LETTER_WIDTH,
        height: lines.length * fontSize * LINE_HEIGHT
      }))
    }
    return node
  }

  function place(parent: number, origin: Rect, clip: Rect): void {
    const zIndexOf = (entity: number): number => transforms.get(entity)!.zIndex ?? 0
    for (const entity of [...(children.get(parent) ?? [])].sort((a, b) => zIndexOf(a) - zIndexOf(b))) {
      if (!nodes.has(entity)) continue
      const { left, top, width, height } = nodes.get(entity)!.getComputedLayout()
      const rect = { x: origin.x + left, y: origin.y + top, width, height }
      const shown = intersect(rect, clip)
      placed.push({ entity, rect, shown })
      place(entity, rect, transforms.get(entity)!.overflow === 0 ? clip : shown)
    }
  }

  // Each element at the top has the whole canvas to itself.
  const roots = (children.get(0) ?? []).map((entity) => {
    const root = yoga.Node.create()
    root.setFlexDirection(FlexDirection.Row)
    root.insertChild(build(entity, 1), 0)
    root.calculateLayout(canvas.width, canvas.height)
    return root
  })
  place(0, canvas, canvas)
  for (const root of roots) root.freeRecursive()
  return placed
}
