import type { Rect } from '@diorama/world'
import type { UiElement } from '../../frames.js'

/** Its rectangles are in the screen UI's pixels. */
export interface ScrollBar {
  entity: number
  axis: 'x' | 'y'
  /** The strip along the element's edge in which a press takes hold of the bar. */
  track: Rect
  thumb: Rect
  /** How far the thumb moves for each pixel that the content does. */
  share: number
  /** How far the content has been scrolled, and how far it can be. */
  offset: number
  most: number
}

const TRACK_PIXELS = 12
/** Rounding can leave content this much wider than an element that it fits. */
const ROUNDING_PIXELS = 2
const SHORTEST_THUMB_PIXELS = 24

/** One for each direction in which an element has something to scroll to. */
export function scrollBarsOf({ entity, rect, scroll }: UiElement): ScrollBar[] {
  if (!scroll) return []
  const bars: ScrollBar[] = []
  for (const [axis, side, most, track] of [
    ['y', 'height', scroll.maxY, { ...rect, x: rect.x + rect.width - TRACK_PIXELS, width: TRACK_PIXELS }],
    ['x', 'width', scroll.maxX, { ...rect, y: rect.y + rect.height - TRACK_PIXELS, height: TRACK_PIXELS }]
  ] as const) {
    const room = rect[side]
    if (most <= ROUNDING_PIXELS || room === 0) continue
    const length = Math.max((room * room) / (room + most), Math.min(SHORTEST_THUMB_PIXELS, room / 2))
    const share = (room - length) / most
    const thumb = { ...track, [axis]: rect[axis] + scroll[axis] * share, [side]: length }
    bars.push({ entity, axis, track, thumb, share, offset: scroll[axis], most })
  }
  return bars
}
