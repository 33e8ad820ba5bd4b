/**
 * Decides whether a frozen copy can be handed out again.
 *
 * Freezing a copy costs ten times what comparing its fields does. They have to be compared, on every read, because a
 * scene may hold on to a mutable value and write to it at any time without the engine knowing.
 */
import type { ISchema } from '../schemas/schema.js'

type Fields = Record<string, unknown>
export type SnapshotCheck = (snapshot: unknown, value: unknown) => boolean

const FIXED_FIELDS = ['map', 'transform', 'protocol-buffer']
const IDENTIFIER = /^[A-Za-z_$][\w$]*$/

export function createSnapshotCheck(schema: ISchema): SnapshotCheck {
  if (!FIXED_FIELDS.includes(schema.jsonSchema?.serializationType)) return () => false
  const keys = Object.keys(schema.create())
  if (keys.every((key) => IDENTIFIER.test(key))) {
    try {
      // In QuickJS `a.name` is three times as fast as `a[name]`. Only identifiers get into this source.
      const comparisons = keys.map((key) => `a.${key}===b.${key}`)
      return new Function('a', 'b', `return ${comparisons.join('&&') || 'true'}`) as SnapshotCheck
    } catch {
      // This host forbids generated code.
    }
  }
  return (snapshot, value) => keys.every((key) => (snapshot as Fields)[key] === (value as Fields)[key])
}
