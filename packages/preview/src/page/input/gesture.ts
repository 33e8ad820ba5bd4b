import type { Point } from '@diorama/world'

/** What one finger, mouse button or key does from going down until it ends. Points are in the window's pixels. */
export interface Gesture {
  move?(to: Point): void
  end?(isCancelled: boolean): void
}

/** Where a gesture begins. */
export interface Start extends Point {
  isTouch: boolean
}

/** A pointer that moves further than this drags. */
const STILL_PIXELS = { mouse: 5, touch: 10 }
/** A pointer that stays still for this long is held down. */
const HOLD_MS = 500

/** Waits until it is clear whether a pointer presses or drags, so that a drag never clicks what it starts on. */
export function pressOrDrag(start: Start, press: () => Gesture, drag: () => Gesture): Gesture {
  let chosen: Gesture | undefined
  const timer = setTimeout(() => (chosen ??= press()), HOLD_MS)
  return {
    move(to) {
      if (Math.hypot(to.x - start.x, to.y - start.y) > STILL_PIXELS[start.isTouch ? 'touch' : 'mouse'])
        chosen ??= drag()
      chosen?.move?.(to)
    },
    end(isCancelled) {
      clearTimeout(timer)
      if (!isCancelled) chosen ??= press()
      chosen?.end?.(isCancelled)
    }
  }
}

/** Tells `onStep` how far each move has gone since the last. */
export function dragFrom(start: Point, onStep: (dx: number, dy: number) => void): Gesture {
  let last = start
  return {
    move(to) {
      onStep(to.x - last.x, to.y - last.y)
      last = to
    }
  }
}

export const both = (first: Gesture, second: Gesture): Gesture => ({
  move: (to) => [first, second].forEach((gesture) => gesture.move?.(to)),
  end: (isCancelled) => [first, second].forEach((gesture) => gesture.end?.(isCancelled))
})
