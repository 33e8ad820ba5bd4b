/** Where a phone's UI cannot be magnified enough, small text still grows into the room that its own element has. */
import { DEFAULT_FONT_SIZE, LINE_HEIGHT, linesOf } from '@diorama/world/internal'
import type { UiElement } from '../../frames.js'

type Lettered = Pick<UiElement, 'rect' | 'padding' | 'textWidth' | 'text' | 'input' | 'dropdown'>

/** Each size that is tried is this share of the one before. */
const STEP = 0.93

/** The element with its text as near to `wanted` as fits on the lines that it has. Sizes are in the UI's pixels. */
export function withLargerText<T extends Lettered>(ui: T, wanted: number): T {
  const { rect, padding, textWidth, text, input, dropdown } = ui
  const key = text ? 'text' : input ? 'input' : 'dropdown'
  const style = ui[key]
  const given = style?.fontSize ?? DEFAULT_FONT_SIZE
  if (!style || given >= wanted || given <= 0) return ui
  const value = text?.value ?? input?.placeholder ?? dropdown!.options.join('\n')
  const count = linesOf({ ...style, value }, textWidth).length
  const room = (rect.height - padding[0] - padding[2]) / (text ? count : 1)
  for (let fontSize = Math.min(wanted, room / LINE_HEIGHT); fontSize > given; fontSize *= STEP) {
    const lines = linesOf({ ...style, value, fontSize }, textWidth)
    if (lines.length === count && lines.every(({ width }) => width <= textWidth))
      return { ...ui, [key]: { ...style, fontSize } }
  }
  return ui
}
