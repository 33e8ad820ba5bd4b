/** The scene's screen UI. The world has laid it out and decides what a click hits; only fields and lists take input here. */
import { type PBColor4, type PBUiText, type PBUiTransform, YGUnit } from '@diorama/ecs'
import type { Action } from '@diorama/host'
import { DEFAULT_FONT_SIZE, LINE_HEIGHT, linesOf, type Span } from '@diorama/world/internal'
import type { UiElement } from '../../frames.js'
import type { Assets } from '../stage/assets.js'
import type { Lease } from '../stage/pool.js'
import { anchorOf, cssColor, fontOf } from '../text-style.js'
import { paintBackdrop } from './backdrop.js'
import { element, show } from './dom.js'

const SIDES = ['Top', 'Right', 'Bottom', 'Left'] as const
const CORNERS = ['TopLeft', 'TopRight', 'BottomRight', 'BottomLeft'] as const
const WHITE = { r: 1, g: 1, b: 1, a: 1 }
const BLACK = { r: 0, g: 0, b: 0, a: 1 }

const pixels = (...values: number[]): string => values.map((value) => `${value}px`).join(' ')

function textStyleOf(
  { color, font, fontSize = DEFAULT_FONT_SIZE, textAlign }: Omit<PBUiText, 'value'>,
  usual: PBColor4
): Partial<CSSStyleDeclaration> {
  const { x, y } = anchorOf(textAlign)
  const [justifyContent, alignItems] = [x, y].map((share) => ['flex-start', 'center', 'flex-end'][share * 2])
  return {
    justifyContent,
    alignItems,
    textAlign: ['left', 'center', 'right'][x * 2],
    color: cssColor(color ?? usual),
    font: `${fontSize}px/${LINE_HEIGHT} ${fontOf(font)}`
  }
}

function borderOf(transform: PBUiTransform): Partial<CSSStyleDeclaration> {
  const radiusAt = (corner: (typeof CORNERS)[number]): string =>
    `${transform[`border${corner}Radius`] ?? 0}${transform[`border${corner}RadiusUnit`] === YGUnit.YGU_PERCENT ? '%' : 'px'}`
  return {
    borderWidth: pixels(...SIDES.map((side) => transform[`border${side}Width`] ?? 0)),
    borderColor: SIDES.map((side) => cssColor(transform[`border${side}Color`] ?? { ...BLACK, a: 0 })).join(' '),
    borderRadius: CORNERS.map(radiusAt).join(' ')
  }
}

function spanOf({ text, color, isBold, isItalic }: Span): HTMLElement {
  const node = element('span', {}, text)
  Object.assign(node.style, { color, fontWeight: isBold ? 'bold' : '', fontStyle: isItalic ? 'italic' : '' })
  return node
}

/** The bar that shows how far down an element has been scrolled. */
function thumbOf({ rect, scroll }: UiElement): Partial<CSSStyleDeclaration> {
  if (!scroll?.maxY) return { display: 'none' }
  const share = rect.height / (rect.height + scroll.maxY)
  return { display: '', top: pixels(scroll.y * share), height: pixels(rect.height * share) }
}

class Box {
  readonly node = element('div', { className: 'box' })
  private readonly backdrop = element('div', { className: 'backdrop' })
  private readonly words = element('div', { className: 'words' })
  private readonly thumb = element('div', { className: 'thumb' })
  private control: HTMLInputElement | HTMLSelectElement | undefined
  private image: Lease<unknown> | undefined
  private revision: number | undefined
  private written: string | number | undefined

  constructor(
    private readonly entity: number,
    private readonly assets: Assets,
    private readonly tell: (action: Action) => void
  ) {
    this.node.append(this.backdrop, this.words, this.thumb)
  }

  update(ui: UiElement, order: number): void {
    const { rect, shown, background, text } = ui
    const cuts = [
      shown.y - rect.y,
      rect.x + rect.width - shown.x - shown.width,
      rect.y + rect.height - shown.y - shown.height,
      shown.x - rect.x
    ]
    const isTextured = background?.texture?.tex !== undefined
    Object.assign(this.node.style, borderOf(ui.transform), {
      left: pixels(rect.x),
      top: pixels(rect.y),
      width: pixels(rect.width),
      height: pixels(rect.height),
      zIndex: order,
      opacity: ui.opacity,
      clipPath: cuts.some((cut) => cut > 0.5) ? `inset(${pixels(...cuts)})` : '',
      backgroundColor: background?.color && !isTextured ? cssColor(background.color) : ''
    })
    show(this.backdrop, isTextured && [background, rect.width, rect.height], () => this.paint(ui))
    if (text) Object.assign(this.words.style, textStyleOf(text, WHITE), { padding: pixels(...ui.padding) })
    // The world breaks the lines, so that they are those which it left space for.
    show(this.words, text && [text, ui.textWidth], () => {
      const lines = text ? linesOf(text, ui.textWidth) : []
      return [element('div', {}, ...lines.flatMap(({ spans }, i) => [i > 0 ? '\n' : '', ...spans.map(spanOf)]))]
    })
    Object.assign(this.thumb.style, thumbOf(ui))
    if (ui.revision !== this.revision) this.updateControl(ui)
    this.revision = ui.revision
  }

  dispose(): void {
    this.image?.release()
    this.node.remove()
  }

  private paint({ background, rect }: UiElement): Node[] {
    const tex = background?.texture?.tex
    this.image = void this.image?.release()
    if (tex && tex.$case !== 'texture') this.assets.warn('An avatar or video texture in the screen UI is not drawn.')
    if (tex?.$case !== 'texture') return []
    const canvas = element('canvas')
    const image = (this.image = this.assets.image(tex.texture.src))
    void image.value.then((loaded) => loaded && paintBackdrop(canvas, loaded, background!, rect))
    return [canvas]
  }

  private updateControl({ input, dropdown, transform }: UiElement): void {
    const { entity, tell } = this
    if (this.control?.localName !== (input ? 'input' : dropdown && 'select'))
      this.control = this.written = void this.control?.remove()
    if (input) {
      const field = (this.control ??= this.node.appendChild(element('input'))) as HTMLInputElement
      field.oninput = () => tell({ type: 'type', entity, text: field.value, submits: false })
      field.onkeydown = ({ key, isComposing }) => {
        if (key !== 'Enter' || isComposing) return
        tell({ type: 'type', entity, text: field.value, submits: true })
        field.value = ''
      }
      field.placeholder = input.placeholder
      field.style.setProperty('--placeholder', cssColor(input.placeholderColor ?? { r: 0.3, g: 0.3, b: 0.3 }))
      // The scene's echo of what is being typed comes late, and would undo the newest letters.
      const isEcho = document.activeElement === field && input.value !== ''
      if (input.value !== this.written && !isEcho) field.value = input.value ?? ''
      this.written = input.value
    } else if (dropdown) {
      const list = (this.control ??= this.node.appendChild(element('select'))) as HTMLSelectElement
      const { options, acceptEmpty, emptyLabel = '', selectedIndex = acceptEmpty ? -1 : 0 } = dropdown
      const chosen = selectedIndex === this.written ? list.value : String(selectedIndex)
      list.onchange = () => {
        tell({ type: 'select', entity, index: Number(list.value) })
        list.blur()
      }
      show(list, [options, emptyLabel], () => [
        element('option', { value: '-1', hidden: true }, emptyLabel),
        ...options.map((option, i) => element('option', { value: String(i) }, option))
      ])
      list.value = chosen
      this.written = selectedIndex
    }
    const settings = input ?? dropdown
    if (!this.control || !settings) return
    this.control.disabled = settings.disabled
    // Its text is black, so on a dark panel only the outline that an explorer gives it shows that it is there.
    const boxShadow = transform.borderTopWidth === undefined ? 'inset 0 0 0 1px #bbb' : ''
    Object.assign(this.control.style, textStyleOf(settings, BLACK), { boxShadow })
  }
}

export class ScreenUi {
  private boxes = new Map<number, Box>()

  constructor(
    private readonly root: HTMLElement,
    private readonly tell: (action: Action) => void
  ) {}

  /** Shrinks a UI that was laid out for a larger screen than the window, as a test's is. */
  fit({ width, height }: { width: number; height: number }): void {
    const zoom = Math.min(innerWidth / width, innerHeight / height)
    this.root.style.transform = zoom === 1 ? '' : `scale(${zoom})`
  }

  update(elements: UiElement[], assets: Assets): void {
    const old = this.boxes
    this.boxes = new Map()
    for (const [order, ui] of elements.entries()) {
      const box = old.get(ui.entity) ?? new Box(ui.entity, assets, this.tell)
      if (!old.delete(ui.entity)) this.root.append(box.node)
      this.boxes.set(ui.entity, box)
      box.update(ui, order)
    }
    for (const box of old.values()) box.dispose()
  }
}
