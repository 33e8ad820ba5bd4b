/** The scene's screen UI, as the world has laid it out. */
import type { Point } from '@diorama/world'
import { canScroll } from '@diorama/world/internal'
import type { PageAction, UiElement } from '../../frames.js'
import { isTouchScreen } from '../page-settings.js'
import type { Assets } from '../stage/assets.js'
import { Box } from './box.js'
import { withLargerText } from './small-text.js'
import { chainOf, hitOf, isCovered, type UiHit } from './ui-hit.js'

/** In the window's pixels, on a touch screen. */
const SMALLEST_FONT_PIXELS = 13
const CORNER = { x: 0, y: 0 }

/** How far a span must be scrolled to lie within another, or to begin where that does. */
const overhang = (start: number, size: number, from: number, room: number): number =>
  Math.min(start - from, Math.max(0, start + size - from - room))

export class ScreenUi {
  /** The window's pixels for each of the UI's. */
  scale = 1
  private elements: UiElement[] = []
  private boxes = new Map<number, Box>()

  constructor(
    private readonly root: HTMLElement,
    private readonly tell: (action: PageAction) => void
  ) {
    root.addEventListener('focusin', ({ target }) => this.scrollTo(this.boxOf(target)))
  }

  /** Scales the area in which the UI was laid out to the window. */
  fit({ width, height }: { width: number; height: number }): void {
    this.scale = Math.min(innerWidth / width, innerHeight / height)
    const transform = this.scale === 1 ? '' : `scale(${this.scale})`
    Object.assign(this.root.style, { transform, width: `${width}px`, height: `${height}px` })
  }

  update(elements: UiElement[], assets: Assets): void {
    const old = this.boxes
    const byEntity = new Map(elements.map((ui) => [ui.entity, ui]))
    this.elements = elements
    this.boxes = new Map(elements.map(({ entity }) => [entity, old.get(entity) ?? new Box(entity, assets, this.tell)]))
    for (const [entity, box] of old) if (!byEntity.has(entity)) box.dispose()
    const smallestFont = isTouchScreen() ? SMALLEST_FONT_PIXELS / this.scale : 0
    const lastChildren = new Map<number, Element>()
    // A panel that listens is no button if it holds buttons or fields of its own.
    const panels = new Set<number>()
    for (const { entity, parent, isPressable, input, dropdown } of elements.toReversed())
      if (isPressable || input || dropdown || panels.has(entity)) panels.add(parent)
    for (const [i, ui] of elements.entries()) {
      const box = this.boxes.get(ui.entity)!
      const previous = lastChildren.get(ui.parent) ?? this.boxes.get(ui.parent)?.face
      // A node that is moved loses the focus, so only those that are out of order are.
      if (previous && previous.nextSibling !== box.node) previous.after(box.node)
      else if (!previous && this.root.firstChild !== box.node) this.root.prepend(box.node)
      lastChildren.set(ui.parent, box.node)
      box.update(withLargerText(ui, smallestFont), byEntity.get(ui.parent)?.rect ?? CORNER)
      const isButton = ui.isPressable && !box.control && !panels.has(ui.entity)
      box.offer(isButton, (isButton || box.control !== undefined) && !isCovered(elements, i))
    }
  }

  /** Call this when the scene has answered every edit. The fields and dropdowns then show what the world has. */
  settle(): void {
    for (const { control } of this.boxes.values()) control?.settle()
  }

  /** `point` is in the window's pixels. */
  hitAt({ x, y }: Point): UiHit | undefined {
    return hitOf(this.elements, { x: x / this.scale, y: y / this.scale })
  }

  scrollerOf(entity: number): UiElement | undefined {
    return this.elements.find((ui) => ui.entity === entity && canScroll(ui))
  }

  /** The entity of the button that a node is, if it is one that can be reached. */
  buttonOf(node: EventTarget | null): number | undefined {
    const box = this.boxOf(node)
    return box?.node.tabIndex === 0 ? box.entity : undefined
  }

  /** Presses Enter in a node, if that is one of the scene's fields. */
  submit(node: EventTarget | null): void {
    if (node instanceof HTMLInputElement) this.boxOf(node)?.control?.edit(true)
  }

  private boxOf(target: EventTarget | null): Box | undefined {
    return [...this.boxes.values()].find(({ node, control }) => target === node || target === control?.node)
  }

  /** Brings what has taken the focus into view. */
  private scrollTo(box: Box | undefined): void {
    if (!box) return
    const [focused, ...above] = chainOf(this.elements, box.entity)
    const wanted = { ...focused.rect }
    for (const { entity, rect } of above.filter(canScroll)) {
      const dx = overhang(wanted.x, wanted.width, rect.x, rect.width)
      const dy = overhang(wanted.y, wanted.height, rect.y, rect.height)
      if (dx || dy) this.tell({ type: 'scrollBy', entity, dx, dy })
      Object.assign(wanted, { x: wanted.x - dx, y: wanted.y - dy })
    }
  }
}
