import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import fc from 'fast-check'
import { definitionOrder, loadOrder } from '../../packages/build/src/legacy/load-order.js'

const LOADER = readFileSync(createRequire(import.meta.url).resolve('@dcl/amd/dist/amd.js'), 'utf8')

/** Gives the modules to the loader of decentraland-ecs 6.12.4, and returns the order in which it ran them. */
function officialOrder(modules) {
  const self = { dcl: { onStart() {} } }
  const define = new Function('self', 'dcl', `${LOADER}\nreturn define`)(self, self.dcl)
  const ran = []
  for (const [name, imports] of modules) define(name, ['require', 'exports', ...imports], () => void ran.push(name))
  return ran
}

it('runs modules in the order of the old loader, whatever cycles they form', () => {
  const names = [...'abcdefg']
  const graphs = fc.array(fc.uniqueArray(fc.constantFrom(...names), { maxLength: 3 }), { minLength: 7, maxLength: 7 })
  fc.assert(
    fc.property(graphs, (lists) => {
      const importsOf = (name) => lists[names.indexOf(name)].filter((other) => other !== name)
      const modules = new Map(definitionOrder(names, importsOf).map((name) => [name, importsOf(name)]))
      expect(loadOrder(modules)).toEqual(officialOrder(modules))
    }),
    { numRuns: 1000 }
  )
})
