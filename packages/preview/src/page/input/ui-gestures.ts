/** What pointers, keys and the wheel do to the scene's UI, once they have been found to be its own. */
import type { Point } from '@diorama/world'
import type { UiElement } from '../../frames.js'
import type { ScreenUi } from '../screen/screen-ui.js'
import type { ScrollBar } from '../screen/scroll-bars.js'
import type { UiHit } from '../screen/ui-hit.js'
import { dragFrom, type Gesture, pressOrDrag, type Start } from './gesture.js'
import type { PlayerInput } from './player-input.js'

const canGo = (step: number, at: number, most: number): boolean => (step > 0 ? at < most : step < 0 && at > 0)

export class UiGestures {
  constructor(
    private readonly ui: ScreenUi,
    private readonly player: PlayerInput
  ) {}

  begin({ element, scrollers, bar }: UiHit, start: Start): Gesture {
    if (bar) return this.dragBar(bar, start)
    const press = (): Gesture => (element ? this.press(element, start) : {})
    // The open list of a dropdown swallows the rest of the mouse's gesture.
    if (element?.dropdown && !start.isTouch) {
      press().end?.(false)
      return {}
    }
    return scrollers.length === 0 ? press() : pressOrDrag(start, press, () => this.dragContent(scrollers, start))
  }

  /** Scrolls the innermost element that can still go that way. `dx` and `dy` are in the window's pixels. */
  scroll(scrollers: UiElement[], dx: number, dy: number): void {
    const { scale } = this.ui
    const { entity } =
      scrollers.find(({ scroll }) => canGo(dx, scroll!.x, scroll!.maxX) || canGo(dy, scroll!.y, scroll!.maxY)) ??
      scrollers[0]
    this.player.tell({ type: 'scrollBy', entity, dx: dx / scale, dy: dy / scale })
  }

  /** Holds an element down without the pointer, until the gesture ends or leaves it. */
  hold(entity: number): Gesture {
    const { ui, player } = this
    let isDown = true
    player.tell({ type: 'hold', entity, isDown })
    const end = (): void => {
      if (isDown) player.tell({ type: 'hold', entity, isDown: (isDown = false) })
    }
    return { move: (to) => ui.hitAt(to)?.element?.entity === entity || end(), end }
  }

  /** A bound element stands in for a key, so a finger on it leaves the pointer free to aim and to click. */
  private press({ entity, input, dropdown, isPressable, isBound }: UiElement, start: Start): Gesture {
    if ((input || dropdown) && !isPressable) return {}
    return start.isTouch && (isBound || !this.player.isPointerFree) ? this.hold(entity) : this.player.click(start)
  }

  private dragContent(scrollers: UiElement[], start: Point): Gesture {
    const present = (): UiElement[] => scrollers.map((old) => this.ui.scrollerOf(old.entity) ?? old)
    return dragFrom(start, (dx, dy) => this.scroll(present(), -dx, -dy))
  }

  /** A press beside the thumb first brings the thumb's middle there. */
  private dragBar({ entity, axis, thumb, share, offset, most }: ScrollBar, start: Point): Gesture {
    const along = (point: Point): number => point[axis] / this.ui.scale - thumb[axis]
    const length = axis === 'x' ? thumb.width : thumb.height
    const grip = along(start) >= 0 && along(start) <= length ? along(start) : length / 2
    let told = offset
    const move = (to: Point): void => {
      const wanted = Math.min(Math.max(offset + (along(to) - grip) / share, 0), most)
      const step = wanted - told
      told = wanted
      this.player.tell({ type: 'scrollBy', entity, dx: axis === 'x' ? step : 0, dy: axis === 'y' ? step : 0 })
    }
    move(start)
    return { move }
  }
}
