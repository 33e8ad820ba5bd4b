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
import { layOut, type Placed } from './layout.js'
import type { TextContent } from './text.js'

export interface Point {
  x: number
  y: number
}

/** What a phone's screen adds to the size of its canvas. */
export interface Display {
  /** The screen's own pixels for each pixel of the canvas. */
  pixelRatio: number
  /** How far the notch and the system's bars reach into the canvas from each edge. */
  insets: BorderRect
}

const isWithin = ({ x, y }: Point, { shown }: Placed): boolean =>
  x >= shown.x && x < shown.x + shown.width && y >= shown.y && y < shown.y + shown.height

/** The scene's screen UI: where each element is, and what the player does with it. Layout waits until it is asked for. */
export class Screen {
  /** Where the mouse is, in the canvas's pixels, while it is over the UI and not pointing into the scene. */
  cursor: Point | undefined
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
  private readonly chosen = new Map<number, number>()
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
    this.dropdowns.watch((entity) => this.chosen.delete(entity))
  }

  /** From the back to the front. What is not displayed is left out. */
  get elements(): readonly Placed[] {
    const { transforms, offsets, canvas } = this
    return (this.placed ??= layOut(
      { transforms, offsets, textOf: (entity) => this.measuredText(entity) },
      { x: 0, y: 0, width: canvas.width, height: canvas.height }
    ))
  }

  get size(): { width: number; height: number } {
    return this.canvas
  }

  /** Without a `display`, the last one stays. */
  resize(width: number, height: number, display = this.display): void {
    if (![width, height].every((side) => Number.isInteger(side) && side > 0))
      throw new Error(`A screen of ${width} by ${height} is not possible. Give whole numbers above 0.`)
    this.display = display
    this.canvas = {
      devicePixelRatio: display?.pixelRatio ?? 1,
      width,
      height,
      interactableArea: display?.insets ?? { top: 0, left: 0, right: 0, bottom: 0 },
      screenInsetArea: display?.insets
    }
    this.placed = undefined
    this.replica.put(ROOT, core.UiCanvasInformation, this.canvas)
  }

  /** The frontmost element there that stops the pointer. */
  elementAt(point: Point): number | undefined {
    return this.elements.findLast((placed) => isWithin(point, placed) && this.stopsPointer(placed.entity))?.entity
  }

  /** The frontmost element there that has something to scroll to. */
  scrollerAt(point: Point): number | undefined {
    return this.elements.findLast((each) => isWithin(point, each) && (each.scroll?.maxX || each.scroll?.maxY))?.entity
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
    return dropdown.options[this.chosen.get(entity) ?? dropdown.selectedIndex ?? (dropdown.acceptEmpty ? -1 : 0)]
  }

  /** Replaces a field's text. Submitting it empties the field, as explorers do. */
  type(entity: number, value: string, isSubmit = false): void {
    this.checkEnabled(entity, this.inputs.get(entity), 'a text field')
    this.typed.set(entity, isSubmit ? '' : value)
    this.replica.put(entity, core.UiInputResult, { value, isSubmit })
  }

  select(entity: number, option: string | number): void {
    const { options } = this.checkEnabled(entity, this.dropdowns.get(entity), 'a dropdown')
    const value = typeof option === 'number' ? option : options.indexOf(option)
    if (options[value] === undefined)
      throw new Error(
        `${this.replica.describe(entity)} has no option ${JSON.stringify(option)}. It has: ${options.join(', ')}.`
      )
    this.chosen.set(entity, value)
    this.replica.put(entity, core.UiDropdownResult, { value })
  }

  private checkEnabled<T extends { disabled: boolean }>(entity: number, control: T | undefined, kind: string): T {
    if (control && !control.disabled) return control
    throw new Error(`${this.replica.describe(entity)} is ${control ? 'disabled' : `not ${kind}`}.`)
  }

  private stopsPointer(entity: number): boolean {
    return (
      this.transforms.get(entity)!.pointerFilter === PointerFilterMode.PFM_BLOCK ||
      Boolean(this.listeners.get(entity)?.pointerEvents.length) ||
      this.buttonsOf(entity).length > 0 ||
      this.inputs.has(entity) ||
      this.dropdowns.has(entity)
    )
  }

  /** A field or a dropdown has one line, which is never empty. */
  private measuredText(entity: number): TextContent | undefined {
    const [label, input, dropdown] = [this.texts.get(entity), this.inputs.get(entity), this.dropdowns.get(entity)]
    const control = input ?? dropdown
    if (label || !control) return label
    const { font, fontSize } = control
    return { value: input?.placeholder || dropdown?.options[0] || '_', font, fontSize, textWrap: TextWrap.TW_NO_WRAP }
  }
}
