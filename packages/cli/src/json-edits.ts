import { applyEdits, type JSONPath, modify } from 'jsonc-parser'

/** Sets a value in the text of a JSON file, or removes it if it is undefined. The rest stays as its author laid it out. */
export function withValue(text: string, path: JSONPath, value: unknown): string {
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  '
  const formattingOptions = { insertSpaces: indent[0] === ' ', tabSize: indent.length }
  return applyEdits(text, modify(text, path, value, { formattingOptions }))
}
