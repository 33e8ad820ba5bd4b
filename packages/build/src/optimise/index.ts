/** Changes to an author's code that keep its meaning. */
import { basename } from 'node:path'
import MagicString from 'magic-string'
import { parseSync } from 'oxc-parser'
import { compileElements } from './elements.js'
import { speedUpFieldReads } from './field-reads.js'
import { importMathMembers } from './math-imports.js'
import { speedUpQueryLoops } from './query-loops.js'
import { answerServerChecks } from '../release/server-checks.js'
import { keepSystemNames } from './system-names.js'

export { membersUsedIn } from '../analysis/member-names.js'

export interface RewriteOptions {
  production: boolean
  sourceMap: boolean
  /** Whether only players will run the bundle. */
  isForPlayers?: boolean
  /** Whether JSX is sure to mean the SDK's own `createElement`. */
  compilesElements?: boolean
  /** Present while imports of maths are split. It is called for a file that rules that out. */
  onMathEscape?: () => void
}

export function rewrite(path: string, source: string, options: RewriteOptions): string {
  const { production, sourceMap, compilesElements, onMathEscape } = options
  const { program, errors } = parseSync(path, source)
  // The bundler will say what is wrong.
  if (errors.length > 0) {
    onMathEscape?.()
    return source
  }
  const text = new MagicString(source)
  if (compilesElements) compileElements(program, text, onMathEscape !== undefined)
  speedUpQueryLoops(program, text)
  if (production) speedUpFieldReads(program, text)
  if (production) keepSystemNames(program, text)
  if (onMathEscape && !importMathMembers(program, text)) onMathEscape()
  if (!sourceMap || !text.hasChanged()) return text.toString()
  const map = text.generateMap({ source: basename(path), includeContent: true, hires: 'boundary' })
  return `${text.toString()}\n//# sourceMappingURL=${map.toUrl()}`
}

/** The source with each `isServer()` answered for a player; nothing if it asks nowhere. */
export function withServerChecksAnswered(path: string, source: string): string | undefined {
  const { program, errors } = parseSync(path, source)
  const text = new MagicString(source)
  return errors.length === 0 && answerServerChecks(program, text) ? text.toString() : undefined
}
