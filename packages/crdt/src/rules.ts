/**
 * The merge rules. Each is a total order, so replicas agree whatever order messages arrive in and however often.
 */

/** Orders two payloads: a delete (`undefined`) is least, then the shorter one, then the lesser first differing byte. */
export function comparePayloads(a: Uint8Array | undefined, b: Uint8Array | undefined): number {
  if (!a || !b) return (a ? 1 : 0) - (b ? 1 : 0)
  const { length } = a
  if (length !== b.length) return length - b.length
  for (let i = 0; i < length; i++) if (a[i] !== b[i]) return a[i] - b[i]
  return 0
}

/** One write to a last-writer-wins component. A delete keeps its timestamp, or a delayed write would undo it. */
export interface Write {
  readonly timestamp: number
  readonly data: Uint8Array | undefined
}

/** Positive if `a` wins, negative if `b` wins, zero if they are the same write. */
export function compareWrites(a: Write, b: Write): number {
  return a.timestamp - b.timestamp || comparePayloads(a.data, b.data)
}

/**
 * Adds a value to a grow-only set, which is kept oldest first. Returns false if it was there already or is too old
 * for a full set. With `keepsEqual`, a value that was there already is added again.
 *
 * Values with equal timestamps stay in order of arrival, since explorers stamp a press and its release alike. Which
 * of them is dropped from a full set depends on the bytes alone, so replicas keep the same members.
 */
export function addToValueSet<T extends Write>(set: T[], value: T, capacity: number, keepsEqual = false): boolean {
  let index = set.length
  while (index > 0 && set[index - 1].timestamp > value.timestamp) index--
  for (let i = index - 1; !keepsEqual && i >= 0 && set[i].timestamp === value.timestamp; i--) {
    if (comparePayloads(set[i].data, value.data) === 0) return false
  }
  set.splice(index, 0, value)
  if (set.length <= capacity) return true

  let least = 0
  for (let i = 1; i < set.length && set[i].timestamp === set[0].timestamp; i++) {
    if (comparePayloads(set[i].data, set[least].data) < 0) least = i
  }
  return set.splice(least, 1)[0] !== value
}
