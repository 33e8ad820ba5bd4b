/** Which members a piece of code uses, by its syntax. A comment, a type or a sentence that mentions one does not count. */
import { parseSync } from 'oxc-parser'
import { roleOf, walk } from './syntax.js'

/**
 * Those of `names` that are used as `object.name`, taken by a pattern, or spelt by a whole string, which may be a key.
 * One that is assigned to is also given as `name=`. Code that does not parse counts as using all.
 */
export function membersUsedIn(path: string, source: string, names: readonly string[]): string[] {
  const { program, errors } = parseSync(path, source, path.endsWith('.js') ? { lang: 'jsx' } : {})
  if (errors.length > 0) return [...names]
  const used = new Set<string>()
  walk(program, (node, ancestry) => {
    const parent = ancestry.at(-2)
    const isString = node.type === 'Literal' && parent?.type !== 'TSLiteralType'
    const name = isString ? node.value : node.type === 'Identifier' && node.name
    if (typeof name !== 'string' || !names.includes(name)) return
    const isMember = parent?.type === 'MemberExpression' && parent.property === node && parent.computed === isString
    const isTaken = parent?.type === 'Property' && parent.key === node && ancestry.at(-3)!.type === 'ObjectPattern'
    if (isString || isMember || isTaken) used.add(name)
    if (isMember && roleOf(ancestry.slice(0, -1)) === 'written') used.add(`${name}=`)
  })
  return [...used]
}
