/** Lays screen UI out with Yoga. */
import { type PBUiTransform, TextAlignMode, YGOverflow, YGUnit, YGWrap } from '@diorama/ecs'
import { Edge, FlexDirection, loadYoga, type Node, type Yoga } from 'yoga-layout/load'
import { DEFAULT_FONT_SIZE, type TextContent, LINE_HEIGHT, linesOf } from './text.js'

export interface Point {
  x: number
  y: number
}

/** In the canvas's pixels, from its top left corner. */
export interface Rect {
  x: number
  y: number
  /** How far it reaches to the right of `x`. */
  width: number
  /** How far it reaches below `y`. */
  height: number
}

export interface Placed {
  /** The element's entity. */
  entity: number
  /** Its whole box on the canvas, with any part that is cut off. */
  rect: Rect
  /** What is left of it inside the canvas and the ancestors that hide their overflow. */
  shown: Rect
  /** For an element that scrolls: how far it has, and how far it can, in pixels. */
  scroll?: { x: number; y: number; maxX: number; maxY: number }
  /** The element that holds it, or 0. @unpublished */
  parent: number
  /** Its padding at the top, the right, the bottom and the left, which its text keeps out of. @unpublished */
  padding: number[]
  /** The width in which its text is broken into lines. @unpublished */
  textWidth: number
}

export interface UiSource {
  transforms: ReadonlyMap<number, PBUiTransform>
  textOf(entity: number): TextContent | undefined
  /** How far the player has scrolled each element. */
  offsets: ReadonlyMap<number, { x: number; y: number }>
}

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

export function intersect(a: Rect, b: Rect): Rect {
  const [x, y] = [Math.max(a.x, b.x), Math.max(a.y, b.y)]
  const width = Math.max(0, Math.min(a.x + a.width, b.x + b.width) - x)
  return { x, y, width, height: Math.max(0, Math.min(a.y + a.height, b.y + b.height) - y) }
}

const insetOf = (node: Node, edge: Edge): number => node.getComputedPadding(edge) + node.getComputedBorder(edge)

/** `maxWidth` is NaN where there is no limit. */
function sizeOfText(text: TextContent, maxWidth: number): { width: number; height: number } {
  const lines = linesOf(text, maxWidth)
  return {
    width: lines.reduce((most, { width }) => Math.max(most, width), 0),
    height: lines.length * (text.fontSize ?? DEFAULT_FONT_SIZE) * LINE_HEIGHT
  }
}

/** Where an element's letters are: in the middle of its box, unless the text is aligned otherwise. */
export function inkOf({ rect, textWidth, padding }: Placed, text: TextContent & { textAlign?: number }): Rect {
  const [top, right, bottom, left] = padding
  const { width, height } = sizeOfText(text, textWidth)
  // TextAlignMode counts three columns in each of three rows.
  const align = upTo(8, text.textAlign, TextAlignMode.TAM_MIDDLE_CENTER)
  const x = rect.x + left + ((rect.width - left - right - width) * (align % 3)) / 2
  const y = rect.y + top + ((rect.height - top - bottom - height) * Math.floor(align / 3)) / 2
  return { x, y, width, height }
}

/** The elements that are displayed, from the back to the front. */
export function layOut({ transforms, textOf, offsets }: UiSource, canvas: Rect): Placed[] {
  const children = childrenIn(transforms)
  const nodes = new Map<number, Node>()
  const placed: Placed[] = []

  function build(entity: number, depth: number): Node {
    const node = yoga.Node.create()
    nodes.set(entity, node)
    style(node, transforms.get(entity)!)
    const below = depth < MAX_DEPTH ? (children.get(entity) ?? []) : []
    const scrolls = transforms.get(entity)!.overflow === YGOverflow.YGO_SCROLL
    for (const [i, child] of below.entries()) {
      const inner = build(child, depth + 1)
      // What can be scrolled to is not squeezed to fit.
      if (scrolls) inner.setFlexShrink(0)
      node.insertChild(inner, i)
    }
    const text = textOf(entity)
    if (below.length === 0 && text) node.setMeasureFunc((width) => sizeOfText(text, width))
    return node
  }

  function scrollOf(entity: number): NonNullable<Placed['scroll']> {
    const node = nodes.get(entity)!
    let [right, bottom] = [0, 0]
    for (const child of (children.get(entity) ?? []).flatMap((each) => nodes.get(each) ?? [])) {
      const { left, top, width, height } = child.getComputedLayout()
      right = Math.max(right, left + width + child.getComputedMargin(Edge.Right))
      bottom = Math.max(bottom, top + height + child.getComputedMargin(Edge.Bottom))
    }
    const maxX = Math.max(0, right + insetOf(node, Edge.Right) - node.getComputedWidth())
    const maxY = Math.max(0, bottom + insetOf(node, Edge.Bottom) - node.getComputedHeight())
    const { x = 0, y = 0 } = offsets.get(entity) ?? {}
    return { x: Math.min(x, maxX), y: Math.min(y, maxY), maxX, maxY }
  }

  function place(parent: number, origin: Rect, clip: Rect): void {
    const zIndexOf = (entity: number): number => transforms.get(entity)!.zIndex ?? 0
    for (const entity of [...(children.get(parent) ?? [])].sort((a, b) => zIndexOf(a) - zIndexOf(b))) {
      if (!nodes.has(entity)) continue
      const node = nodes.get(entity)!
      const { overflow } = transforms.get(entity)!
      const { left, top, width, height } = node.getComputedLayout()
      const rect = { x: origin.x + left, y: origin.y + top, width, height }
      const shown = intersect(rect, clip)
      const scroll = overflow === YGOverflow.YGO_SCROLL ? scrollOf(entity) : undefined
      const padding = [Edge.Top, Edge.Right, Edge.Bottom, Edge.Left].map((edge) => node.getComputedPadding(edge))
      const textWidth = width - insetOf(node, Edge.Left) - insetOf(node, Edge.Right)
      placed.push({ entity, parent, rect, shown, padding, textWidth, ...(scroll && { scroll }) })
      const content = scroll ? { ...rect, x: rect.x - scroll.x, y: rect.y - scroll.y } : rect
      place(entity, content, overflow === YGOverflow.YGO_VISIBLE ? clip : shown)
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
