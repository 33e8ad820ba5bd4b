/** `@dcl/sdk/testing/assert`. Numbers count as equal to the precision of the 32-bit floats that the wire has. */
import type { Entity, LastWriteWinElementSetComponentDefinition } from '@diorama/ecs'
import type { Untyped } from '@diorama/ecs/internal'

function closeTo(actual: Untyped, expected: Untyped, delta = 1e-6): boolean {
  if (typeof actual !== 'number' || typeof expected !== 'number') return actual === expected
  return (
    Object.is(actual, expected) ||
    Math.abs(actual - expected) <= delta * Math.max(1, Math.min(Math.abs(actual), Math.abs(expected)))
  )
}

/** `comp` compares the leaves. Unless `strict`, null and undefined are alike. */
export function deepCloseTo(
  actual: Untyped,
  expected: Untyped,
  options: Partial<{ strict: boolean; comp: typeof closeTo }> = {}
): boolean {
  const { strict = true, comp = closeTo } = options
  if (actual == null || expected == null) return strict ? actual === expected : (actual ?? expected) == null
  if (typeof actual !== 'object' || typeof expected !== 'object') return comp(actual, expected)
  if (actual instanceof Date) return Number(actual) === Number(expected)
  if (Symbol.iterator in actual !== Symbol.iterator in expected) return false
  const [left, right] = [actual, expected].map((side) => (Symbol.iterator in side ? [...side] : side))
  return (
    left.length === right.length &&
    Object.keys({ ...left, ...right }).every((key) => deepCloseTo(left[key], right[key], options))
  )
}

export function assert(condition: Untyped, message = 'The asserted condition is false.'): void {
  if (!condition) throw new Error(message)
}

export function assertEquals(actual: Untyped, expected: Untyped, message = 'The two values differ'): void {
  if (!deepCloseTo(actual, expected))
    throw new Error(`${message}: got ${JSON.stringify(actual)}, expected ${JSON.stringify(expected)}`)
}

export function assertComponentValue<T>(
  entity: Entity,
  component: LastWriteWinElementSetComponentDefinition<T>,
  value: T
): void {
  assert(component.has(entity), `Expected a ${component.componentName} on entity ${entity}, but it has none.`)
  assertEquals(component.get(entity), value, `${component.componentName} of entity ${entity}`)
}
