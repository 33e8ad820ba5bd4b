/** Finds the frames in a text that someone has pasted, whichever engine wrote them and whatever stands around them. */
import { stripVTControlCharacters } from 'node:util'

export interface PastedFrame {
  /** What the host called the script, such as `bin/index.js`, `Script [14]` or `<anonymous>`. */
  script: string
  line: number
  column: number
  /** Which of the text's lines has it, and where `SCRIPT:LINE:COLUMN` stands in that. */
  row: number
  start: number
  end: number
}

/** V8 and QuickJS put a script after "at" or in brackets, and Firefox after "@". A `.js` file needs neither. */
const SCRIPT =
  /(?<=\bat (?:async )?|[(@] ?|\), )(?! |async )(?:(?! at )[^()@"]){1,300}?|(?<![^\s"'])[^\s()@"']{1,300}\.js/
const FRAME = new RegExp(`(${SCRIPT.source}):(\\d{1,9}):(\\d{1,9})(?!\\d|:\\d)`, 'g')
/** An author's sources, an explorer's own code, and a time of day, which looks like a place. */
const NO_BUNDLE = /\.([cm]?tsx?|jsx|cs|rs)$|^(node|ext|diorama):|(^|[\sT])\d\d?$/
const JSON_STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/g
/** A collector of logs may put a line of JSON into a string of its own JSON. */
const MAX_JSON_DEPTH = 3

function unfolded(literal: string): string {
  try {
    return /:\d+:\d+/.test(literal) && literal.includes('\\') ? `"${JSON.parse(literal)}"` : literal
  } catch {
    return literal
  }
}

/** Splits a text into lines. A stack inside a string of JSON gets its line breaks back. */
export function rowsOf(text: string, depth = 0): string[] {
  return text.split(/\r\n|[\n\r]/).flatMap((row) => {
    const plain = depth < MAX_JSON_DEPTH ? row.replace(JSON_STRING, unfolded) : row
    // Text that is copied from a web page has no-break spaces.
    if (plain === row) return stripVTControlCharacters(row).replaceAll('\u00a0', ' ')
    // The strings of JSON inside an unfolded string would be paired with its own quotes.
    return plain.split(/(?<=")(?=\{")/).flatMap((part) => rowsOf(part, depth + 1))
  })
}

/** The frames of each stack, which is a run of lines that have some. */
export function stacksIn(rows: string[]): PastedFrame[][] {
  const stacks: PastedFrame[][] = []
  let isInStack = false
  rows.forEach((text, row) => {
    const matches = [...text.matchAll(FRAME)]
    const isFrame = matches.length > 0 || /^\s+at /.test(text)
    if (isFrame && !isInStack) stacks.push([])
    isInStack = isFrame
    for (const { 0: place, 1: script, 2: line, 3: column, index: start } of matches)
      if (!NO_BUNDLE.test(script))
        stacks
          .at(-1)!
          .push({ script, line: Number(line), column: Number(column), row, start, end: start + place.length })
  })
  return stacks.filter((frames) => frames.length > 0)
}
