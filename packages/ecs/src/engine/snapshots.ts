/**
 * Hands out a slot's frozen copy, and makes it again only if it no longer shows the value.
 *
 * Freezing a copy costs ten times what comparing its fields does. They have to be compared, on every read, because a
 * scene may hold on to a mutable value and write to it at any time without the engine knowing.
 */
import { access, compile } from '../codec/compile.js'
import type { ISchema } from '../schemas/schema.js'
import { deepReadonly } from './readonly.js'
import type { Slot } from './slot.js'

type Read = (slot: Slot) => unknown

const FIXED_FIELDS = ['map', 'transform', 'protocol-buffer']

export const hasFixedFields = (schema: ISchema): boolean => FIXED_FIELDS.includes(schema.jsonSchema?.serializationType)

const renew: Read = (slot) => (slot.snapshot = deepReadonly(slot.value))

export function createSnapshotReader(schema: ISchema): Read {
  if (!hasFixedFields(schema)) return renew
  const keys = Object.keys(schema.create())
  const comparisons = keys.map((key) => `&&${access('a', key)}===${access('b', key)}`).join('')
  const source = `(slot)=>{var a=slot.snapshot,b=slot.value;return a${comparisons}?a:renew(slot)}`
  return (
    compile<Read>(source, { renew }) ??
    ((slot) => {
      const { snapshot, value } = slot as Record<'snapshot' | 'value', Record<string, unknown>>
      return snapshot && keys.every((key) => snapshot[key] === value[key]) ? snapshot : renew(slot)
    })
  )
}
