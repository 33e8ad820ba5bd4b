/** Finds the numbers from a player that would break the world's arithmetic, or another player's. */

/** The largest position, in metres, or scale. The same bound holds for a player's own position. */
const MOST_IN_TRANSFORM = 1e6
/** Masks and entity ids take all 32 bits. */
const MOST_IN_CORE_COMPONENT = 2 ** 32

/** A number that the server's own value has in the same place passes, so that a player may change the fields beside it. */
function exceeds(value: unknown, most: number, current: unknown): boolean {
  if (typeof value === 'number') return !(Math.abs(value) <= most) && !Object.is(value, current)
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return false
  const [fields, currentFields] = [value, current] as (Record<string, unknown> | undefined)[]
  for (const key in fields) if (exceeds(fields[key], most, currentFields?.[key])) return true
  return false
}

/** `name` is a component's full name, or that of a message. */
export function hasUnusableNumber(name: string, value: unknown, current?: unknown): boolean {
  if (name === 'core::Transform') return exceeds({ ...(value as object), parent: 0 }, MOST_IN_TRANSFORM, current)
  return exceeds(value, name.startsWith('core::') ? MOST_IN_CORE_COMPONENT : Number.MAX_SAFE_INTEGER, current)
}
