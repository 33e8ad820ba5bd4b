/** The hover texts of what the pointer aims at. They follow it, and stay inside the window. */
import type { Point } from '@diorama/world'
import type { DrawFrame } from '../../frames.js'
import { keyNameOf } from '../input/keys.js'
import { element, show } from './dom.js'

const GAP_PIXELS = 18

/** Where a box begins on one axis: after the pointer if it fits there, or else before it. */
const startOf = (pointer: number, size: number, room: number): number =>
  pointer + GAP_PIXELS + size <= room ? pointer + GAP_PIXELS : Math.max(0, pointer - GAP_PIXELS - size)

export class Hints {
  /** Without it, they are beside the crosshair. */
  private pointer: Point | undefined

  constructor(private readonly root: HTMLElement) {}

  update(hints: DrawFrame['hints']): void {
    // An entity that hears both a press and its release has the same hint twice.
    const distinct = [...new Map(hints.map((hint) => [JSON.stringify(hint), hint])).values()]
    show(this.root, distinct, () =>
      distinct.map(({ button, text }) => element('div', {}, element('kbd', {}, keyNameOf(button)), text))
    )
    this.follow(this.pointer)
  }

  follow(pointer: Point | undefined): void {
    const { root } = this
    this.pointer = pointer
    root.classList.toggle('at-crosshair', !pointer)
    if (!root.hasChildNodes()) return
    const { x, y } = pointer ?? { x: innerWidth / 2, y: innerHeight / 2 }
    root.style.translate = `${startOf(x, root.offsetWidth, innerWidth)}px ${startOf(y, root.offsetHeight, innerHeight)}px`
  }
}
