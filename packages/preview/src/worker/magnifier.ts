/** Keeps a scene's UI readable on a phone, whose canvas has up to four pixels for each of the window's. */
import type { Placed, Screen } from '@diorama/world'
import { DEFAULT_FONT_SIZE, largestZoomOf } from '@diorama/world/internal'

/** In the window's pixels. The UI grows until its smallest text is this large, or until it has its written size. */
const READABLE_PIXELS = 16
/** A search takes several layouts, so the next waits for a tick for each so many milliseconds that it took. */
const MS_PER_TICK = 3

export class Magnifier {
  private seen: readonly Placed[] | undefined
  private situation = ''
  /** It never rises again, so that the UI does not change its size whenever small print comes and goes. */
  private smallestFont = Infinity
  private ticksToWait = 0

  /** Call this after each tick. It gives the zoom that the screen should change to, if any. */
  choose(screen: Screen, canvasPerWindowPixel: number): number | undefined {
    if (canvasPerWindowPixel <= 1) return screen.zoom === 1 ? undefined : 1
    const { elements, size, zoom } = screen
    if (this.ticksToWait-- > 0 || elements === this.seen) return
    const from = performance.now()
    for (const { entity } of elements) {
      const text = screen.textOf(entity)
      if (text?.value) this.smallestFont = Math.min(this.smallestFont, text.fontSize || DEFAULT_FONT_SIZE)
    }
    const share = this.smallestFont < Infinity ? Math.min(1, READABLE_PIXELS / this.smallestFont) : 1
    const most = canvasPerWindowPixel * share
    // While the same elements only move, the UI may shrink but not grow, or it would pulse with each animation.
    const situation = String([size.width, size.height, most, elements.length])
    const next = largestZoomOf(screen, situation === this.situation ? Math.min(zoom, most) : most)
    Object.assign(this, { seen: elements, situation })
    this.ticksToWait = Math.floor((performance.now() - from) / MS_PER_TICK)
    return next === zoom ? undefined : next
  }
}
