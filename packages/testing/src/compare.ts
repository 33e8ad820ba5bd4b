import { inspect } from 'node:util'

/** On one line, as it would be written in code. */
export const show = (value: unknown): string =>
  inspect(withoutUndefined(value), { depth: 8, breakLength: Infinity, compact: true, maxArrayLength: 30 })

function withoutUndefined(value: unknown): unknown {
  if (Array.isArray(value)) return Array.from(value, withoutUndefined)
  if (Object.prototype.toString.call(value) !== '[object Object]') return value
  return Object.fromEntries(
    Object.entries(value as object).flatMap(([key, member]) =>
      member === undefined ? [] : [[key, withoutUndefined(member)]]
    )
  )
}

export const isPattern = (value: unknown): value is RegExp =>
  Object.prototype.toString.call(value) === '[object RegExp]'

/** A string must be part of the text; a pattern must match it. */
export const mentions = (text: string, wanted: string | RegExp): boolean =>
  isPattern(wanted) ? text.search(wanted) >= 0 : text.includes(wanted)

/** A few steps of a 32-bit float. Whole numbers, such as entities and counts, must be equal. */
function isSameNumber(a: number, b: number): boolean {
  if (Object.is(a, b) || a === b) return true
  return (
    !(Number.isInteger(a) && Number.isInteger(b)) &&
    Number.isFinite(a - b) &&
    Math.abs(a - b) <= 1e-6 * Math.max(1, Math.abs(a), Math.abs(b))
  )
}

/** Where `actual` first lacks something that `expected` has, or nothing if it has it all. Types are never converted. */
export function firstDifference(expected: unknown, actual: unknown, path = ''): string | undefined {
  const differs = (): string => `${path || 'the value'} is ${show(actual)}, not ${show(expected)}`
  const { asymmetricMatch } = (expected ?? {}) as { asymmetricMatch?: (value: unknown) => boolean }
  if (asymmetricMatch) return asymmetricMatch.call(expected, actual) ? undefined : differs()
  if (typeof expected === 'number' && typeof actual === 'number')
    return isSameNumber(expected, actual) ? undefined : differs()
  if (typeof expected !== 'object' || expected === null) return expected === actual ? undefined : differs()
  if (isPattern(expected)) return typeof actual === 'string' && mentions(actual, expected) ? undefined : differs()
  if (typeof actual !== 'object' || actual === null) return differs()
  if (Array.isArray(expected) && (!Array.isArray(actual) || actual.length !== expected.length)) return differs()
  for (const [key, member] of Object.entries(expected)) {
    const found = firstDifference(
      member,
      (actual as Record<string, unknown>)[key],
      Array.isArray(expected) ? `${path}[${key}]` : path ? `${path}.${key}` : key
    )
    if (found) return found
  }
}
