import {
  type BorderRect,
  type PBPointerEvents,
  type PBUiCanvasInformation,
  type PBUiDropdown,
  type PBUiInput,
  type PBUiText,
  type PBUiTransform,
  PointerFilterMode,
  type InputAction,
  type PBUiInputBinding,
  TextWrap
} from '@diorama/ecs'
import { core, ROOT } from '../components.js'
import type { Replica, Table } from '../replica.js'
import { canScroll, frontmostAt } from './hit-test.js'
import { layOut, type Placed, type Point } from './layout.js'
import type { TextContent } from './text.js'

/** What a phone's screen adds to the size of its canvas. */
export interface Display {
  /** The screen's own pixels for each pixel of the canvas. */
  pixelRatio: number
  /** How far the notch and the system's bars reach into the canvas from each edge. */
  insets: BorderRect
}

/** Whether a write of a dropdown changes only how it looks, which leaves the player's choice alone. */
const isRestyled = (before: PBUiDropdown, after: PBUiDropdown): boolean =>
  before.selectedIndex === after.selectedIndex &&
  String(before.options) === String(after.options) &&
  JSON.stringify(before) !== JSON.stringify(after)

/** The scene's screen UI: where each element is, and what the player does with it. Layout waits until it is asked for. */
export class Screen {
  /** Where the mouse is, in the canvas's pixels, while it is over the UI and not pointing into the scene. */
  cursor: Point | undefined
  /** How many times the UI is magnified: it is laid out in an area that much smaller than the canvas. @unpublished */
  zoom = 1
  private canvas!: PBUiCanvasInformation
  private display: Display | undefined
  private placed: Placed[] | undefined
  private readonly transforms: Table<PBUiTransform>
  private readonly texts: Table<PBUiText>
  private readonly inputs: Table<PBUiInput>
  private readonly dropdowns: Table<PBUiDropdown>
  private readonly listeners: Table<PBPointerEvents>
  /** What text fields and dropdowns show, which both the scene and the player change. */
  private readonly typed = new Map<number, string>()
  private readonly chosen = new Map<number, { index: number; dropdown: PBUiDropdown }>()
  /** The protocol has no scroll position, so only the player changes these, and the scene is not told. */
  private readonly offsets = new Map<number, Point>()
  private readonly bindings: Table<PBUiInputBinding>

  constructor(private readonly replica: Replica) {
    const outdate = (): void => (this.placed = undefined)
    this.transforms = replica.table(core.UiTransform).watch(outdate)
    this.transforms.watch((entity, transform) => transform ?? this.offsets.delete(entity))
    this.bindings = replica.table(core.UiInputBinding)
    this.texts = replica.table(core.UiText).watch(outdate)
    this.listeners = replica.table(core.PointerEvents)
    this.inputs = replica.table(core.UiInput).watch(outdate)
    this.dropdowns = replica.table(core.UiDropdown).watch(outdate)
    this.inputs.watch((entity, input) => (!input || input.value !== undefined) && this.typed.delete(entity))
    this.dropdowns.watch((entity, dropdown) => {
      const choice = this.chosen.get(entity)
      if (choice && dropdown && isRestyled(choice.dropdown, dropdown)) choice.dropdown = dropdown
      else this.chosen.delete(entity)
    })
  }

  /** From the back to the front. What is not displayed is left out. */
  get elements(): readonly Placed[] {
    return (this.placed ??= this.layOutAt(this.zoom))
  }

  /** The elements as they would lie at another zoom. @unpublished */
  layOutAt(zoom: number): Placed[] {
    const { transforms, offsets, canvas } = this
    return layOut(
      { transforms, offsets, textOf: (entity) => this.textOf(entity) },
      { x: 0, y: 0, width: canvas.width / zoom, height: canvas.height / zoom }
    )
  }

  get size(): { width: number; height: number } {
    return this.canvas
  }

  /** Without a `display`, the last one stays. */
  resize(width: number, height: number, display = this.display): void {
    if (![width, height].every((side) => Number.isInteger(side) && side > 0))
      throw new Error(`A screen of ${width} by ${height} is not possible. Give whole numbers above 0.`)
    this.display = display
    // The scene's margins are magnified with the rest of its UI, and must still end where the notch does.
    const insets = display && {
      top: display.insets.top / this.zoom,
      left: display.insets.left / this.zoom,
      right: display.insets.right / this.zoom,
      bottom: display.insets.bottom / this.zoom
    }
    this.canvas = {
      devicePixelRatio: display?.pixelRatio ?? 1,
      width,
      height,
      interactableArea: insets ?? { top: 0, left: 0, right: 0, bottom: 0 },
      screenInsetArea: insets
    }
    this.placed = undefined
    this.replica.put(ROOT, core.UiCanvasInformation, this.canvas)
  }

  /** @unpublished */
  magnify(zoom: number): void {
    this.zoom = zoom
    this.resize(this.canvas.width, this.canvas.height)
  }

  /** The frontmost element there that stops the pointer. */
  elementAt(point: Point): number | undefined {
    return frontmostAt(this.elements, point, ({ entity }) => this.stopsPointer(entity))?.entity
  }

  /** The frontmost element there that has something to scroll to. */
  scrollerAt(point: Point): number | undefined {
    return frontmostAt(this.elements, point, canScroll)?.entity
  }

  /** Scrolls an element right and down by so many pixels, as far as its content goes. */
  scrollBy(entity: number, { x = 0, y = 0 }: Partial<Point>): void {
    const scroll = this.elements.find((placed) => placed.entity === entity)?.scroll
    if (!scroll)
      throw new Error(`${this.replica.describe(entity)} does not scroll. Display it, with overflow: 'scroll'.`)
    if (typeof (x + y) !== 'number' || Number.isNaN(x) || Number.isNaN(y))
      throw new Error(`Cannot scroll by ${x} and ${y}. Give pixels, as { y: 100 }.`)
    const within = (value: number, most: number): number => Math.min(Math.max(value, 0), most)
    this.offsets.set(entity, { x: within(scroll.x + x, scroll.maxX), y: within(scroll.y + y, scroll.maxY) })
    this.placed = undefined
  }

  /** The buttons that a press on an element holds down. @unpublished */
  buttonsOf(entity: number): InputAction[] {
    return this.bindings.get(entity)?.actions ?? []
  }

  /** What a text field holds, or the option that a dropdown shows. */
  valueOf(entity: number): string | undefined {
    const dropdown = this.dropdowns.get(entity)
    if (!dropdown)
      return this.inputs.has(entity) ? (this.typed.get(entity) ?? this.inputs.get(entity)!.value ?? '') : undefined
    return dropdown.options[this.choiceOf(entity)!]
  }

  /** The index of the option that a dropdown shows, or -1. @unpublished */
  choiceOf(entity: number): number | undefined {
    const dropdown = this.dropdowns.get(entity)
    return dropdown && (this.chosen.get(entity)?.index ?? dropdown.selectedIndex ?? (dropdown.acceptEmpty ? -1 : 0))
  }

  /** Replaces a field's text. Submitting it empties the field, as explorers do. */
  type(entity: number, value: string, isSubmit = false): void {
    this.checkEnabled(entity, this.inputs.get(entity), 'a text field')
    this.typed.set(entity, isSubmit ? '' : value)
    this.replica.put(entity, core.UiInputResult, { value, isSubmit })
  }

  select(entity: number, option: string | number): void {
    const dropdown = this.checkEnabled(entity, this.dropdowns.get(entity), 'a dropdown')
    const { options } = dropdown
    const value = typeof option === 'number' ? option : options.indexOf(option)
    if (options[value] === undefined)
      throw new Error(
        `${this.replica.describe(entity)} has no option ${JSON.stringify(option)}. It has: ${options.join(', ')}.`
      )
    this.chosen.set(entity, { index: value, dropdown })
    this.replica.put(entity, core.UiDropdownResult, { value })
  }

  private checkEnabled<T extends { disabled: boolean }>(entity: number, control: T | undefined, kind: string): T {
    if (control && !control.disabled) return control
    throw new Error(`${this.replica.describe(entity)} is ${control ? 'disabled' : `not ${kind}`}.`)
  }

  /** @unpublished */
  hasBackground(entity: number): boolean {
    return this.replica.state.get(entity, core.UiBackground.componentId) !== undefined
  }

  /** @unpublished */
  stopsPointer(entity: number): boolean {
    return (
      this.transforms.get(entity)!.pointerFilter === PointerFilterMode.PFM_BLOCK ||
      Boolean(this.listeners.get(entity)?.pointerEvents.length) ||
      this.buttonsOf(entity).length > 0 ||
      this.inputs.has(entity) ||
      this.dropdowns.has(entity)
    )
  }

  /** A field or a dropdown has one line, which is never empty. @unpublished */
  textOf(entity: number): TextContent | undefined {
    const [label, input, dropdown] = [this.texts.get(entity), this.inputs.get(entity), this.dropdowns.get(entity)]
    const control = input ?? dropdown
    if (label || !control) return label
    const { font, fontSize } = control
    return { value: input?.placeholder || dropdown?.options[0] || '_', font, fontSize, textWrap: TextWrap.TW_NO_WRAP }
  }
}
