/**
 * Props are made anew on every tick and are nearly always the same, so they are compared with a flat record of the last
 * ones. That allocates nothing, and notices an object that was changed in place.
 */

/** Keys and values in turn. An object's place holds its own snapshot. */
export type Snapshot = unknown[]

/** Handlers are looked up when an event comes, so one function is as good as another. */
const ANY_FUNCTION = /* @__PURE__ */ Symbol('function')

/** Deeper than any prop that is read. It ends the descent into whatever else a scene spreads into its props. */
const MAX_DEPTH = 4

export function snapshotOf(object: object | undefined, depth = 0): Snapshot {
  const snapshot: Snapshot = []
  for (const key in object) {
    if (key === 'children') continue
    const value = (object as Record<string, unknown>)[key]
    if (typeof value === 'function') snapshot.push(key, ANY_FUNCTION)
    else if (typeof value !== 'object' || value === null) snapshot.push(key, value)
    else snapshot.push(key, depth < MAX_DEPTH ? snapshotOf(value, depth + 1) : null)
  }
  return snapshot
}

export function matches(object: object | undefined, snapshot: Snapshot): boolean {
  let at = 0
  for (const key in object) {
    if (key !== snapshot[at]) {
      if (key === 'children') continue
      return false
    }
    const value = (object as Record<string, unknown>)[key]
    const seen = snapshot[at + 1]
    at += 2
    if (value === seen) continue
    if (typeof value === 'function') {
      if (seen !== ANY_FUNCTION) return false
    } else if (typeof value !== 'object' || typeof seen !== 'object' || !value || !seen) return false
    else if (!matches(value, seen as Snapshot)) return false
  }
  return at === snapshot.length
}

/** Takes a snapshot of the values of a compiled element, which need no keys. */
export const snapshotOfValues = (values: unknown[]): Snapshot => values.map(snapshotOfValue)

function snapshotOfValue(value: unknown): unknown {
  if (typeof value === 'function') return ANY_FUNCTION
  return typeof value === 'object' && value !== null ? snapshotOf(value, 1) : value
}

/** Compares a value with its snapshot, once `===` has found them different. */
export function valueMatches(value: unknown, seen: unknown): boolean {
  if (typeof value === 'function') return seen === ANY_FUNCTION
  return typeof value === 'object' && typeof seen === 'object' && !!value && !!seen && matches(value, seen as Snapshot)
}
