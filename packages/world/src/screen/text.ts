/** Breaks screen text into lines. The layout and the preview both use this, so a label has the same lines in each. */
import { Font, type PBUiText, TextWrap } from '@diorama/ecs'
import { type Span, spansOf } from './markup.js'

export type TextContent = Pick<PBUiText, 'value' | 'font' | 'fontSize' | 'textWrap'>

export interface Line {
  spans: Span[]
  /** In pixels, without the spaces at its end. */
  width: number
}

export const DEFAULT_FONT_SIZE = 10
/** As a share of the font's size. */
export const LINE_HEIGHT = 1.2

/** The advances of Inter, the desktop explorer's font, from the space to the tilde, in hundredths of its size. */
const ADVANCES = [
  27, 27, 45, 63, 64, 95, 64, 29, 35, 35, 49, 65, 27, 45, 27, 35, 63, 40, 60, 61, 64, 59, 61, 55, 61, 61, 27, 28, 65,
  65, 65, 51, 97, 68, 65, 73, 71, 60, 58, 74, 74, 26, 56, 66, 56, 89, 74, 76, 63, 76, 64, 64, 64, 73, 68, 98, 67, 67,
  63, 35, 35, 35, 46, 46, 30, 55, 60, 56, 60, 57, 36, 60, 58, 23, 23, 54, 23, 87, 58, 59, 60, 60, 36, 52, 32, 58, 55,
  80, 54, 55, 54, 42, 32, 42, 65
]
/** From the capital alpha to the small omega. */
const GREEK_ADVANCES = [
  69, 65, 58, 68, 60, 63, 74, 76, 27, 67, 69, 90, 75, 66, 76, 74, 64, 66, 69, 65, 68, 88, 68, 88, 77, 27, 68, 66, 54,
  59, 28, 59, 66, 60, 56, 58, 54, 51, 59, 62, 28, 53, 64, 59, 59, 56, 60, 60, 61, 57, 62, 47, 59, 72, 57, 78, 80
]
/** From U+0400 to U+045F. */
const CYRILLIC_ADVANCES = [
  60, 60, 84, 58, 73, 64, 27, 27, 57, 111, 113, 88, 67, 75, 63, 72, 69, 65, 65, 58, 82, 60, 96, 62, 75, 75, 67, 75, 90,
  74, 76, 74, 64, 73, 65, 63, 83, 68, 72, 70, 96, 97, 82, 88, 65, 73, 101, 64, 56, 59, 56, 44, 61, 58, 81, 49, 59, 59,
  54, 58, 77, 59, 60, 59, 61, 57, 47, 56, 69, 55, 60, 58, 82, 84, 64, 74, 56, 57, 84, 55, 58, 58, 59, 44, 57, 53, 24,
  24, 24, 92, 90, 59, 54, 59, 56, 59
]
/** Other letters and signs that are far wider than usual. */
const WIDE_ADVANCES: Record<string, number> = {
  Æ: 99,
  æ: 92,
  Œ: 100,
  œ: 100,
  Ø: 76,
  Ð: 73,
  '—': 100,
  '…': 86,
  '№': 109,
  '©': 91
}
const USUAL_ADVANCE = 60
const BOLD_FACTOR = 1.05
/** These are as wide as they are high, and a line may break between any two. */
const SQUARE =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}\u3000-\u303f\uff01-\uff60]/u
const WIDTHLESS = /[\p{M}\p{Cf}\p{Cc}]/u
/** The layout rounds to whole pixels, which must not push a last word on to a further line. */
const SLACK_PIXELS = 0.5

interface Letter {
  text: string
  span: Span
  width: number
}

function listedAdvanceOf(letter: string): number | undefined {
  const code = letter.charCodeAt(0)
  return (
    ADVANCES[code - 0x20] ?? GREEK_ADVANCES[code - 0x391] ?? CYRILLIC_ADVANCES[code - 0x400] ?? WIDE_ADVANCES[letter]
  )
}

function advanceOf(letter: string, font: Font | undefined): number {
  const listed = listedAdvanceOf(letter)
  if (listed === undefined && SQUARE.test(letter)) return 100
  if (listed === undefined && WIDTHLESS.test(letter)) return 0
  if (font === Font.F_MONOSPACE) return USUAL_ADVANCE
  // A letter with an accent is as wide as the plain one.
  return listed ?? listedAdvanceOf(letter.normalize('NFD')) ?? USUAL_ADVANCE
}

function lineOf(letters: Letter[]): Line {
  const shown = letters.slice(0, letters.findLastIndex(({ text }) => text !== ' ') + 1)
  const spans: Span[] = []
  for (const [i, { text, span }] of shown.entries()) {
    if (span === shown[i - 1]?.span) spans[spans.length - 1].text += text
    else spans.push({ ...span, text })
  }
  return { spans, width: shown.reduce((sum, { width }) => sum + width, 0) }
}

/** A line breaks after a space or a hyphen. A word that is wider than a whole line breaks anywhere. */
export function linesOf(
  { value, font, fontSize = DEFAULT_FONT_SIZE, textWrap }: TextContent,
  maxWidth: number
): Line[] {
  const limit = textWrap === TextWrap.TW_NO_WRAP || !(maxWidth > 0) ? Infinity : maxWidth + SLACK_PIXELS
  const lines: Line[] = []
  let letters: Letter[] = []
  let [width, lastBreak] = [0, 0]
  function breakAt(count: number): void {
    lines.push(lineOf(letters.slice(0, count)))
    letters = letters.slice(count)
    width = letters.reduce((sum, letter) => sum + letter.width, 0)
    lastBreak = 0
  }

  for (const span of spansOf(value)) {
    for (const text of span.text) {
      if (text === '\n') {
        breakAt(letters.length)
        continue
      }
      const advance = advanceOf(text, font)
      const own = (advance / 100) * fontSize * (span.isBold ? BOLD_FACTOR : 1)
      if (advance === 100 && SQUARE.test(text)) lastBreak = letters.length
      if (text !== ' ' && width + own > limit && letters.length > 0) breakAt(lastBreak || letters.length)
      letters.push({ text, span, width: own })
      width += own
      if (text === ' ' || text === '-') lastBreak = letters.length
    }
  }
  breakAt(letters.length)
  return lines
}
