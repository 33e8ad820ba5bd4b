/** Changes to an author's code that keep its meaning and its lines. */
import { basename } from 'node:path'
import MagicString from 'magic-string'
import { parseSync } from 'oxc-parser'
import { speedUpQueryLoops } from './query-loops.js'
import { keepSystemNames } from './system-names.js'

export function rewrite(path: string, source: string, production: boolean): string {
  const { program, errors } = parseSync(path, source)
  // The bundler will say what is wrong.
  if (errors.length > 0) return source
  const text = new MagicString(source)
  speedUpQueryLoops(program, text)
  if (production) keepSystemNames(program, text)
  if (production || !text.hasChanged()) return text.toString()
  const map = text.generateMap({ source: basename(path), includeContent: true, hires: 'boundary' })
  return `${text.toString()}\n//# sourceMappingURL=${map.toUrl()}`
}
