/** The tags that explorers follow in a scene's text. */

export interface Span {
  text: string
  isBold: boolean
  isItalic: boolean
  color: string | undefined
}

const TAG = /<(\/?)(b|i|br|color|size)(?:="?(#[\da-f]{3,8}|[\w.%+-]+)"?)?>/gi

/**
 * Follows the explorers' tags for bold, italic, colour and line breaks, and skips `size`. They also break the line at a
 * backslash and an n, which is how a JSX attribute holds one. All else is plain text.
 */
export function spansOf(source: string): Span[] {
  const spans: Span[] = []
  const open: Record<string, string[]> = { b: [], i: [], color: [], size: [] }
  const add = (text: string): void => {
    if (text)
      spans.push({
        text: text.replaceAll('\\n', '\n'),
        isBold: open.b.length > 0,
        isItalic: open.i.length > 0,
        color: open.color.at(-1)
      })
  }
  let at = 0
  for (const { 0: tag, 1: closes, 2: name, 3: value, index } of source.matchAll(TAG)) {
    add(source.slice(at, index))
    at = index + tag.length
    const stack = open[name.toLowerCase()]
    if (!stack) add('\n')
    else if (closes) stack.pop()
    else stack.push(value)
  }
  add(source.slice(at))
  return spans
}
