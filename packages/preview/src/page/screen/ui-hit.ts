import type { Point } from '@diorama/world'
import { canScroll, frontmostAt, isWithin } from '@diorama/world/internal'
import type { UiElement } from '../../frames.js'
import { type ScrollBar, scrollBarsOf } from './scroll-bars.js'

/** What of the scene's UI lies under a point. */
export interface UiHit {
  /** The element that the world would give a click to. */
  element: UiElement | undefined
  /** The elements that a wheel or a drag may scroll, from the innermost. A dialog in front of one shields it. */
  scrollers: UiElement[]
  bar: ScrollBar | undefined
}

/** An element and those that hold it, from the innermost. */
export function chainOf(elements: UiElement[], entity: number): UiElement[] {
  const element = elements.find((each) => each.entity === entity)
  return element ? [element, ...chainOf(elements, element.parent)] : []
}

/** `point` is in the screen UI's pixels. Where this finds nothing, the pointer is past the UI. */
export function hitOf(elements: UiElement[], point: Point): UiHit | undefined {
  const front = frontmostAt(elements, point, (each) => each.stopsPointer || canScroll(each))
  if (!front) return
  const scrollers = chainOf(elements, front.entity).filter(canScroll)
  return {
    element: frontmostAt(elements, point, ({ stopsPointer }) => stopsPointer),
    scrollers,
    bar: scrollers.flatMap(scrollBarsOf).findLast(({ track }) => isWithin(point, track))
  }
}

/** Whether one element in front takes the pointer everywhere on this one, as a dialog's backdrop does. */
export function isCovered(elements: UiElement[], index: number): boolean {
  const { x, y, width, height } = elements[index].shown
  const [first, last] = [
    { x, y },
    { x: x + width - 1, y: y + height - 1 }
  ]
  return elements.some(
    ({ stopsPointer, shown }, i) => i > index && stopsPointer && isWithin(first, shown) && isWithin(last, shown)
  )
}
