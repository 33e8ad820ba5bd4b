/**
 * A scene's text field or dropdown, as a native control, which brings the caret, the phone's keyboard and the list.
 *
 * The world holds its value. The control runs ahead of that while the player's edits are on their way, and no longer.
 */
import type { PageAction, UiElement } from '../../frames.js'
import { element, show } from '../hud/dom.js'
import { cssColor } from '../text-style.js'
import { textStyleOf } from './words.js'

const BLACK = { r: 0, g: 0, b: 0, a: 1 }
const GREY = { r: 0.3, g: 0.3, b: 0.3 }

export class Control {
  readonly node: HTMLInputElement | HTMLSelectElement
  /** The value that the world had last, and the one that the page had last. */
  private wanted = ''
  private shown: string | undefined
  private isComposing = false

  constructor(
    tag: 'input' | 'select',
    private readonly entity: number,
    private readonly tell: (action: PageAction) => void
  ) {
    const node = (this.node = element(tag, { autocomplete: 'off' }))
    if (tag === 'input') node.oninput = () => this.edit(false)
    else node.onchange = () => tell({ type: 'select', entity, index: Number((this.shown = node.value)) })
    node.addEventListener('compositionstart', () => (this.isComposing = true))
    node.addEventListener('compositionend', () => (this.isComposing = false))
  }

  edit(submits: boolean): void {
    const { entity, shown: before = '', node } = this
    this.tell({ type: 'edit', entity, before, text: (this.shown = node.value), submits })
  }

  update({ input, dropdown, transform, value = '' }: UiElement): void {
    const { node } = this
    const settings = (input ?? dropdown)!
    if (input) {
      node.setAttribute('placeholder', input.placeholder)
      node.style.setProperty('--placeholder', cssColor(input.placeholderColor ?? GREY))
    } else {
      const { options, emptyLabel = '' } = dropdown!
      show(node, [options, emptyLabel], () => {
        // New options come with none of them chosen.
        this.shown = undefined
        return [
          element('option', { value: '-1', hidden: true, disabled: true }, emptyLabel),
          ...options.map((option, i) => element('option', { value: String(i) }, option))
        ]
      })
    }
    node.disabled = settings.disabled
    // Its text is black, so on a dark panel only the outline that an explorer gives it shows that it is there.
    const boxShadow = transform.borderTopWidth === undefined ? 'inset 0 0 0 1px #bbb' : ''
    Object.assign(node.style, textStyleOf(settings, BLACK), { boxShadow })
    this.wanted = String(value)
    if (this.shown === undefined) this.settle()
  }

  /** Shows the world's value. A write would break off a word that an input method is still composing. */
  settle(): void {
    const { node, wanted } = this
    if (wanted === this.shown || this.isComposing) return
    const old = ('selectionEnd' in node && node.selectionEnd) || 0
    const rest = node.value.slice(old)
    // The caret stays in front of the same letters, if they are still there.
    const caret = wanted.endsWith(rest) ? wanted.length - rest.length : old
    node.value = this.shown = wanted
    if ('selectionEnd' in node && node === document.activeElement) node.setSelectionRange(caret, caret)
  }
}
