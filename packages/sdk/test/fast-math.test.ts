import { createRequire } from 'node:module'
import { buildSync } from 'esbuild'
import fc from 'fast-check'
import * as Color4 from '../src/fast-math/Color4.js'
import * as Quaternion from '../src/fast-math/Quaternion.js'
import * as Vector3 from '../src/fast-math/Vector3.js'

describe('the maths written for an interpreter', () => {
  const module = { exports: {} }
  const entryPoints = [createRequire(import.meta.url).resolve('@dcl/ecs-math')]
  new Function('module', buildSync({ entryPoints, bundle: true, write: false, format: 'cjs' }).outputFiles[0].text)(
    module
  )

  const ordinary = fc.integer().map((n) => n / 7e6)
  const numbers = [ordinary, fc.oneof(fc.double(), fc.constantFrom(0, -0, 1, -1, undefined))]
  const SHAPES = { scale: 'on', lerp: 'oon', fromEulerDegrees: 'nnn', fromAngleAxis: 'no' }
  const members = Object.entries({ Vector3, Quaternion, Color4 }).flatMap(([space, functions]) =>
    Object.entries(functions).map(([name, fast]) => [space, name, fast])
  )
  const fieldsOf = (result) => (typeof result === 'object' ? Object.entries(result) : result)

  it.each(members)('gives the bits of %s.%s', (space, name, fast) => {
    for (const number of numbers) {
      const object = fc.record(Object.fromEntries([...'xyzwrgba'].map((key) => [key, number])))
      const parameters = fc.tuple(...[...(SHAPES[name] ?? 'oo')].map((kind) => (kind === 'o' ? object : number)))
      fc.assert(
        fc.property(parameters, (given) => {
          expect(fieldsOf(fast(...given))).toEqual(fieldsOf(module.exports[space][name](...given)))
        }),
        { numRuns: 400 }
      )
    }
  })
})
