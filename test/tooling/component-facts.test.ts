import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { COMPONENT_FACTS, componentsWith, CORE_COMPONENT_IDS } from '@diorama/ecs/internal'
import { ROOT } from '../support/scenes.js'

/** The core components that the code in a folder names in this way. */
function namedIn(folder, pattern) {
  const files = readdirSync(join(ROOT, folder), { recursive: true }).filter((path) => path.endsWith('.ts'))
  const code = files.map((path) => readFileSync(join(ROOT, folder, path), 'utf8')).join('\n')
  const names = new Set(Array.from(code.matchAll(pattern), ([, name]) => name))
  return Object.keys(CORE_COMPONENT_IDS)
    .filter((name) => names.has(name))
    .sort()
}

it('classifies every component of the protocol, and no other', () => {
  expect(Object.keys(COMPONENT_FACTS).sort()).toEqual(Object.keys(CORE_COMPONENT_IDS).sort())
})

it('says of each component either what acts on it, or that nothing does', () => {
  const handled = ['simulated', 'stepped', 'look', 'drawn'].flatMap(componentsWith)
  const unhandled = Object.keys(COMPONENT_FACTS).filter((name) => !handled.includes(name))
  expect(componentsWith('ignored')).toEqual(unhandled)
})

it('calls a component simulated exactly if the world uses it', () => {
  expect(['simulated', 'bounded'].flatMap(componentsWith).sort()).toEqual(
    namedIn('packages/world/src', /\bcore\.(\w+)/g)
  )
})

it('calls a component drawn only if the preview reads it', () => {
  expect(namedIn('packages/preview/src/page/parts', /\b([A-Z]\w+)/g)).toEqual(
    expect.arrayContaining(componentsWith('look'))
  )
  expect(namedIn('packages/preview/src/worker', /read\(world, \w+, '(\w+)'\)/g)).toEqual(
    expect.arrayContaining(componentsWith('drawn'))
  )
})

it('has only results as value sets', () => {
  expect(componentsWith('result')).toEqual(expect.arrayContaining(componentsWith('valueSet')))
})
