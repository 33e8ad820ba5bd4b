/**
 * Props are made anew on every tick and are nearly always the same, so they are compared with a flat record of the last
 * ones. That allocates nothing, and notices an object that was changed in place.
 */

/** Keys and values in turn. An object's place holds its own imprint. */
export type Imprint = unknown[]

/** Handlers are looked up when an event comes, so one function is as good as another. */
const ANY_FUNCTION = /* @__PURE__ */ Symbol('function')

/** Deeper than any prop that is read. It ends the descent into whatever else a scene spreads into its props. */
const MAX_DEPTH = 4

export function imprintOf(object: object | undefined, depth = 0): Imprint {
  const imprint: Imprint = []
  for (const key in object) {
    if (key === 'children') continue
    const value = (object as Record<string, unknown>)[key]
    if (typeof value === 'function') imprint.push(key, ANY_FUNCTION)
    else if (typeof value !== 'object' || value === null) imprint.push(key, value)
    else imprint.push(key, depth < MAX_DEPTH ? imprintOf(value, depth + 1) : null)
  }
  return imprint
}

export function matches(object: object | undefined, imprint: Imprint): boolean {
  let at = 0
  for (const key in object) {
    if (key !== imprint[at]) {
      if (key === 'children') continue
      return false
    }
    const value = (object as Record<string, unknown>)[key]
    const seen = imprint[at + 1]
    at += 2
    if (value === seen) continue
    if (typeof value === 'function') {
      if (seen !== ANY_FUNCTION) return false
    } else if (typeof value !== 'object' || typeof seen !== 'object' || !value || !seen) return false
    else if (!matches(value, seen as Imprint)) return false
  }
  return at === imprint.length
}

/** The same for the values of a compiled element, which need no keys. */
export const imprintOfValues = (values: unknown[]): Imprint => values.map(imprintOfValue)

function imprintOfValue(value: unknown): unknown {
  if (typeof value === 'function') return ANY_FUNCTION
  return typeof value === 'object' && value !== null ? imprintOf(value, 1) : value
}

/** For a value that is not identical to what was seen. */
export function valueMatches(value: unknown, seen: unknown): boolean {
  if (typeof value === 'function') return seen === ANY_FUNCTION
  return typeof value === 'object' && typeof seen === 'object' && !!value && !!seen && matches(value, seen as Imprint)
}
