/** Sets the text of a TextShape on a canvas. */
import type { PBTextShape } from '@diorama/ecs'
import { type Span, spansOf } from '@diorama/world/internal'
import { anchorOf, cssColor, fontOf } from '../text-style.js'

export interface TextCanvas {
  canvas: HTMLCanvasElement
  /** The canvas's size, in metres. `x` and `y` lead from the entity to its centre, as a reader sees it. */
  width: number
  height: number
  x: number
  y: number
}

interface Line {
  words: (Span & { x: number })[]
  width: number
}

/** Text is set at this size in pixels, and then scaled. */
const EM = 64
const LINE_HEIGHT = 1.2
const MARGIN = EM / 4
const METRES_PER_POINT = 0.1
const MAX_SIDE = 2048
const WHITE = { r: 1, g: 1, b: 1 }

const cssFont = ({ isBold, isItalic }: Span, { font }: PBTextShape): string =>
  `${isItalic ? 'italic' : ''} ${isBold ? 800 : 500} ${EM}px ${fontOf(font)}`

function breakLines(pen: CanvasRenderingContext2D, shape: PBTextShape, maxWidth: number): Line[] {
  const lines: Line[] = [{ words: [], width: 0 }]
  for (const span of spansOf(shape.text)) {
    pen.font = cssFont(span, shape)
    for (const text of span.text.match(/\n|[^\S\n]+|\S+/g)!) {
      const { width } = pen.measureText(text)
      const isFull = text.trim() && lines.at(-1)!.width > 0 && lines.at(-1)!.width + width > maxWidth
      if (text === '\n' || isFull) lines.push({ words: [], width: 0 })
      if (text === '\n') continue
      const line = lines.at(-1)!
      line.words.push({ ...span, text, x: line.width })
      line.width += width
    }
  }
  return lines.slice(0, shape.lineCount || undefined)
}

export function drawText(shape: PBTextShape): TextCanvas {
  const { paddingLeft = 0, paddingRight = 0, paddingTop = 0, paddingBottom = 0, textWrapping, fontAutoSize } = shape
  const canvas = document.createElement('canvas')
  const pen = canvas.getContext('2d')!
  // Text that neither wraps nor fits itself has no box, and is aligned to the entity's position.
  const [boxWidth, boxHeight] = textWrapping || fontAutoSize ? [shape.width ?? 1, shape.height ?? 1] : [0, 0]
  const inner = { x: boxWidth - paddingLeft - paddingRight, y: boxHeight - paddingTop - paddingBottom }
  const given = ((shape.fontSize ?? 10) * METRES_PER_POINT) / EM
  const lines = breakLines(pen, shape, textWrapping ? inner.x / given : Infinity)
  const leading = EM * (LINE_HEIGHT + (shape.lineSpacing ?? 0) / 100)
  const width = lines.reduce((widest, line) => Math.max(widest, line.width), 1)
  const height = EM * LINE_HEIGHT + leading * (lines.length - 1)
  const metresPerPixel = fontAutoSize ? Math.min(inner.x / width, inner.y / height) : given

  const whole = { x: width + 2 * MARGIN, y: height + 2 * MARGIN }
  const shrink = Math.min(1, MAX_SIDE / Math.max(whole.x, whole.y))
  canvas.width = Math.max(1, Math.ceil(whole.x * shrink))
  canvas.height = Math.max(1, Math.ceil(whole.y * shrink))
  pen.scale(shrink, shrink)
  Object.assign(pen, { textBaseline: 'middle', lineJoin: 'round', lineWidth: (shape.outlineWidth ?? 0) * EM * 0.3 })
  pen.strokeStyle = cssColor(shape.outlineColor ?? WHITE)
  pen.shadowColor = cssColor(shape.shadowColor ?? WHITE)
  pen.shadowBlur = Math.min(shape.shadowBlur ?? 0, 1) * MARGIN * 0.5
  pen.shadowOffsetX = Math.sign(shape.shadowOffsetX ?? 0) * MARGIN * 0.2
  pen.shadowOffsetY = -Math.sign(shape.shadowOffsetY ?? 0) * MARGIN * 0.2
  const anchor = anchorOf(shape.textAlign)
  for (const method of shape.outlineWidth ? (['strokeText', 'fillText'] as const) : (['fillText'] as const)) {
    for (const [row, line] of lines.entries()) {
      for (const word of line.words) {
        pen.font = cssFont(word, shape)
        pen.fillStyle = word.color ?? cssColor({ ...(shape.textColor ?? WHITE), a: 1 })
        const left = MARGIN + (width - line.width) * anchor.x
        pen[method](word.text, left + word.x, MARGIN + (EM * LINE_HEIGHT) / 2 + row * leading)
      }
    }
  }
  return {
    canvas,
    width: whole.x * metresPerPixel,
    height: whole.y * metresPerPixel,
    x: (paddingLeft - paddingRight) / 2 + (anchor.x - 0.5) * (inner.x - width * metresPerPixel),
    y: (paddingBottom - paddingTop) / 2 - (anchor.y - 0.5) * (inner.y - height * metresPerPixel)
  }
}
