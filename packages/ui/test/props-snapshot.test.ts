import fc from 'fast-check'
import { matches, snapshotOf, snapshotOfValues, valueMatches } from '../src/props-snapshot.js'

const small = fc.constantFrom(0, 1)
const some = (fields) => fc.record(fields, { requiredKeys: [] })
const color = fc.record({ r: small, g: small, b: small, a: small }, { requiredKeys: ['r', 'g', 'b'] })
const sides = (value) => some({ top: value, right: value, bottom: value, left: value })
const list = fc.array(fc.oneof(small, fc.constant('a')), { maxLength: 2 })
const length = fc.oneof(small, fc.constant('1px'), sides(small))
const PROPS = {
  color,
  options: list,
  uiTransform: some({ margin: length, position: length, borderColor: fc.oneof(color, sides(color)) }),
  uiBackground: some({ color, uvs: list, textureSlices: sides(small) })
}

/** Each field of each object, with the object that has it. */
const fieldsOf = (object) =>
  Object.entries(object).flatMap(([key, value]) => [
    [object, key],
    ...(typeof value === 'object' ? fieldsOf(value) : [])
  ])

it('matches props exactly when they are as they were, also after a change in place', () => {
  const change = fc.constantFrom('none', 'set', 'delete', 'add')
  fc.assert(
    fc.property(fc.record(PROPS), fc.nat(), change, (generated, index, kind) => {
      const props = structuredClone(generated)
      const whole = snapshotOf(props)
      const values = snapshotOfValues(Object.values(props))
      const fields = Object.values(props).flatMap(fieldsOf)
      const [owner, key] = fields[index % fields.length]
      if (kind === 'set') owner[key] = 7
      else if (kind !== 'none' && Array.isArray(owner)) owner.length += kind === 'add' ? 1 : -1
      else if (kind === 'delete') delete owner[key]
      else if (kind === 'add') owner['r' in owner ? 'a' : 'left'] = 7

      for (const now of [props, structuredClone(props)]) {
        expect(matches(now, whole)).toBe(kind === 'none')
        expect(Object.values(now).every((value, i) => valueMatches(value, values[i]))).toBe(kind === 'none')
      }
    }),
    { seed: 1, numRuns: 1000 }
  )
})
