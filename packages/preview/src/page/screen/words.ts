/** Draws the text of the screen UI. */
import type { PBColor4, PBUiText } from '@diorama/ecs'
import { DEFAULT_FONT_SIZE, LINE_HEIGHT, linesOf, type Span } from '@diorama/world/internal'
import { element } from '../hud/dom.js'
import { anchorOf, cssColor, fontOf } from '../text-style.js'

const ruler = element('canvas').getContext('2d')!

export function textStyleOf(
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
    font: `${fontSize}px/${fontSize * LINE_HEIGHT}px ${fontOf(font)}`
  }
}

function spanOf({ text, color, isBold, isItalic }: Span): HTMLElement {
  const node = element('span', {}, text)
  Object.assign(node.style, { color, fontWeight: isBold ? 'bold' : '', fontStyle: isItalic ? 'italic' : '' })
  return node
}

function drawnWidthOf(spans: Span[], { font, fontSize = DEFAULT_FONT_SIZE }: PBUiText): number {
  return spans.reduce((sum, { text, isBold, isItalic }) => {
    ruler.font = `${isItalic ? 'italic' : ''} ${isBold ? 'bold' : ''} ${fontSize}px ${fontOf(font)}`
    return sum + ruler.measureText(text).width
  }, 0)
}

/**
 * The world breaks the lines, so that they are those which it left space for. Where this machine's font is wider than the
 * world reckoned, the letters are made smaller until they fit.
 */
export function wordsOf(text: PBUiText, width: number): HTMLElement {
  const lines = linesOf(text, width)
  const node = element('div', {}, ...lines.flatMap(({ spans }, i) => [i > 0 ? '\n' : '', ...spans.map(spanOf)]))
  const share = lines.reduce(
    (least, line) => Math.min(least, Math.max(width, line.width) / drawnWidthOf(line.spans, text) || 1),
    1
  )
  if (share < 1) node.style.fontSize = `${share}em`
  return node
}
