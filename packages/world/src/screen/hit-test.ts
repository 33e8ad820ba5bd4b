/** What lies under a point of the screen. The world and the preview's page both ask here, so they cannot disagree. */
import type { Placed, Point, Rect } from './layout.js'

export const isWithin = ({ x, y }: Point, rect: Rect): boolean =>
  x >= rect.x && x < rect.x + rect.width && y >= rect.y && y < rect.y + rect.height

/** Whether an element has something to scroll to. */
export const canScroll = ({ scroll }: Placed): boolean => Boolean(scroll?.maxX || scroll?.maxY)

/** The frontmost element that shows at a point and that `counts`. `elements` go from the back to the front. */
export const frontmostAt = <T extends Placed>(
  elements: readonly T[],
  point: Point,
  counts: (element: T) => boolean
): T | undefined => elements.findLast((element) => isWithin(point, element.shown) && counts(element))
