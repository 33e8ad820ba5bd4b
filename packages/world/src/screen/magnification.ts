/**
 * Finds how far a scene's UI can be magnified on a small screen.
 *
 * Magnifying lays the same elements out in a smaller area, as a browser's zoom does. That is harmless as long as it cuts
 * nothing off, squeezes no text out of its box, and pushes no two things over each other.
 */
import type { Placed, Rect } from './layout.js'
import type { Screen } from './screen.js'
import { DEFAULT_FONT_SIZE, LINE_HEIGHT, linesOf, type TextContent } from './text.js'

/** Each try is this share of the one before. */
const STEP = 0.85
/** How often the gap between the last two tries is then halved. */
const HALVINGS = 2
/** The layout rounds to whole pixels. */
const SLACK_PIXELS = 1.5

const overlap = (a: Rect, b: Rect): boolean =>
  Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x) > SLACK_PIXELS &&
  Math.min(a.y + a.height, b.y + b.height) - Math.max(a.y, b.y) > SLACK_PIXELS

/** The pixels of an element's width and of its height that do not show. */
const cutOf = ({ rect, shown }: Placed): number[] => [rect.width - shown.width, rect.height - shown.height]

/** The pixels by which a text's widest word and its lines are too much for its box. */
function excessOf({ rect, textWidth }: Placed, text: TextContent | undefined): number[] {
  if (!text) return []
  const lines = linesOf(text, textWidth)
  const words = linesOf({ ...text, value: text.value.replaceAll(' ', '\n') }, Infinity)
  const widest = [...lines, ...words].reduce((most, { width }) => Math.max(most, width), 0)
  return [widest - textWidth, lines.length * (text.fontSize ?? DEFAULT_FONT_SIZE) * LINE_HEIGHT - rect.height]
}

const hasGrown = (before: number[], after: number[]): boolean =>
  after.some((pixels, i) => pixels > Math.max(before[i], 0) + SLACK_PIXELS)

/** Both layouts have the same elements, in the same order. */
function isHarmless(screen: Screen, plain: readonly Placed[], magnified: readonly Placed[]): boolean {
  const scrolled = new Set<number>()
  const contents: number[] = []
  for (const [i, before] of plain.entries()) {
    const { entity, parent } = before
    const after = magnified[i]
    const text = screen.textOf(entity)
    const isContent = Boolean(text?.value) || screen.stopsPointer(entity)
    if (before.scroll || scrolled.has(parent)) scrolled.add(entity)
    if (before.shown.width * before.shown.height === 0) continue
    // The player can scroll to what a scrolling element cuts off.
    const mustShow = !scrolled.has(parent) && (isContent || before.scroll || screen.hasBackground(entity))
    if (mustShow && hasGrown(cutOf(before), cutOf(after))) return false
    if (isContent && after.rect.width * after.rect.height === 0) return false
    if (hasGrown(excessOf(before, text), excessOf(after, text))) return false
    if (isContent) contents.push(i)
  }
  return !contents.some((a) =>
    contents.some(
      (b) => a < b && overlap(magnified[a].shown, magnified[b].shown) && !overlap(plain[a].rect, plain[b].rect)
    )
  )
}

/** A harmless zoom from 1 to `most`, within a few percent of the largest. */
export function largestZoomOf(screen: Screen, most: number): number {
  if (most <= 1) return 1
  const plain = screen.layOutAt(1)
  const fits = (zoom: number): boolean => zoom === 1 || isHarmless(screen, plain, screen.layOutAt(zoom))
  let [low, high] = [most, most]
  while (!fits(low)) [low, high] = [Math.max(1, low * STEP), low]
  for (let i = 0; i < HALVINGS && low < high; i++) {
    const middle = (low + high) / 2
    if (fits(middle)) low = middle
    else high = middle
  }
  return low
}
