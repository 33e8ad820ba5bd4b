/** One element of the screen UI. Its node holds those of its children, so the browser clips and stacks as the world does. */
import { type PBUiTransform, YGOverflow, YGUnit } from '@diorama/ecs'
import type { Point, Rect } from '@diorama/world'
import type { PageAction, UiElement } from '../../frames.js'
import { element, show } from '../hud/dom.js'
import type { Assets } from '../stage/assets.js'
import type { Lease } from '../stage/pool.js'
import { cssColor } from '../text-style.js'
import { paintBackdrop } from './backdrop.js'
import { Control } from './control.js'
import { scrollBarsOf } from './scroll-bars.js'
import { textStyleOf, wordsOf } from './words.js'

const SIDES = ['Top', 'Right', 'Bottom', 'Left'] as const
const CORNERS = ['TopLeft', 'TopRight', 'BottomRight', 'BottomLeft'] as const
const WHITE = { r: 1, g: 1, b: 1, a: 1 }
const CLEAR = { r: 0, g: 0, b: 0, a: 0 }

const pixels = (...values: number[]): string => values.map((value) => `${value}px`).join(' ')

const placeOf = ({ x, y, width, height }: Rect, origin: Point): Partial<CSSStyleDeclaration> => ({
  left: pixels(x - origin.x),
  top: pixels(y - origin.y),
  width: pixels(width),
  height: pixels(height)
})

function borderOf(transform: PBUiTransform): Partial<CSSStyleDeclaration> {
  const radiusAt = (corner: (typeof CORNERS)[number]): string =>
    `${transform[`border${corner}Radius`] ?? 0}${transform[`border${corner}RadiusUnit`] === YGUnit.YGU_PERCENT ? '%' : 'px'}`
  return {
    borderWidth: pixels(...SIDES.map((side) => transform[`border${side}Width`] ?? 0)),
    borderColor: SIDES.map((side) => cssColor(transform[`border${side}Color`] ?? CLEAR)).join(' '),
    borderRadius: CORNERS.map(radiusAt).join(' ')
  }
}

export class Box {
  readonly node = element('div', { className: 'box' })
  /** The nodes of its children follow this one, which has the border and all that lies within it. */
  readonly face = element('div', { className: 'face' })
  control: Control | undefined
  private readonly backdrop = element('div', { className: 'backdrop' })
  private readonly words = element('div', { className: 'words' })
  private readonly thumbs = element('div', { className: 'thumbs' })
  private image: Lease<unknown> | undefined

  constructor(
    readonly entity: number,
    private readonly assets: Assets,
    private readonly tell: (action: PageAction) => void
  ) {
    this.face.append(this.backdrop, this.words)
    this.node.append(this.thumbs, this.face)
  }

  /** `origin` is the corner of its parent. */
  update(ui: UiElement, origin: Point): void {
    const { rect, transform, background, text } = ui
    const isTextured = background?.texture?.tex !== undefined
    Object.assign(this.node.style, placeOf(rect, origin), {
      opacity: transform.opacity ?? 1,
      overflow: transform.overflow === YGOverflow.YGO_VISIBLE ? '' : 'clip',
      pointerEvents: ui.stopsPointer ? 'auto' : 'none'
    })
    Object.assign(this.face.style, borderOf(transform), {
      backgroundColor: background?.color && !isTextured ? cssColor(background.color) : ''
    })
    show(this.backdrop, isTextured && [background, rect.width, rect.height], () => this.paint(ui))
    if (text) Object.assign(this.words.style, textStyleOf(text, WHITE), { padding: pixels(...ui.padding) })
    show(this.words, text && [text, ui.textWidth], () => (text ? [wordsOf(text, ui.textWidth)] : []))
    const thumbs = scrollBarsOf(ui).map(({ thumb }) => placeOf(thumb, rect))
    show(this.thumbs, thumbs, () =>
      thumbs.map((place) => {
        const thumb = element('div', { className: 'thumb' })
        Object.assign(thumb.style, place)
        return thumb
      })
    )
    const tag = ui.input ? 'input' : ui.dropdown && 'select'
    if (this.control?.node.localName !== tag) {
      this.control?.node.remove()
      this.control = tag && new Control(tag, this.entity, this.tell)
      if (this.control) this.face.append(this.control.node)
    }
    this.control?.update(ui)
  }

  /** Says what the keyboard and a screen reader find here. What the pointer cannot reach, they cannot either. */
  offer(isButton: boolean, isReachable: boolean): void {
    const { node, control } = this
    node.role = isButton ? 'button' : null
    if (!isButton || !isReachable) node.blur()
    if (isButton && isReachable) node.tabIndex = 0
    else node.removeAttribute('tabindex')
    if (control) control.node.tabIndex = isReachable ? 0 : -1
    if (!isReachable) control?.node.blur()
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
}
