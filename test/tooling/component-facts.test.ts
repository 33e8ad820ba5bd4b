import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { COMPONENT_FACTS, componentsWith, CORE_COMPONENT_IDS } from '@diorama/ecs/internal'
import { parseSync } from 'oxc-parser'
import { ROOT } from '../support/scenes.js'

/**
 * The core components that the code in a folder uses, sorted. `namesIn` gives the names that one node of a syntax tree
 * uses. A tree holds no comments, so a mention in one does not count.
 */
function usedIn(folder, namesIn) {
  const names = new Set()
  function visit(node) {
    if (typeof node !== 'object' || !node) return
    for (const name of namesIn(node)) names.add(name)
    Object.values(node).forEach(visit)
  }
  // The counter of budgets reads materials, and simulates nothing.
  const isRead = (path) => path.endsWith('.ts') && !path.startsWith('budget')
  for (const path of readdirSync(join(ROOT, folder), { recursive: true }).filter(isRead))
    visit(parseSync(path, readFileSync(join(ROOT, folder, path), 'utf8')).program)
  return Object.keys(CORE_COMPONENT_IDS)
    .filter((name) => names.has(name))
    .sort()
}

/** Matches `core.NAME`. */
const membersOfCore = (node) =>
  node.type === 'MemberExpression' && node.object.name === 'core' ? [node.property.name] : []

/** Matches `looks.NAME` and `const { NAME } = looks`. An import, a type or a variable of that name reads nothing. */
function fieldsRead(node) {
  if (node.type === 'MemberExpression') return [node.property.name]
  return node.type === 'ObjectPattern' ? node.properties.map(({ key }) => key?.name) : []
}

/** Matches `read(world, entity, 'NAME')`. */
const readFromWorld = (node) =>
  node.type === 'CallExpression' && node.callee.name === 'read' ? [node.arguments[2]?.value] : []

it('classifies every component of the protocol, and no other', () => {
  expect(Object.keys(COMPONENT_FACTS).sort()).toEqual(Object.keys(CORE_COMPONENT_IDS).sort())
})

it('says of each component either what acts on it, or that nothing does', () => {
  const handled = ['simulated', 'stepped', 'look', 'drawn'].flatMap(componentsWith)
  const unhandled = Object.keys(COMPONENT_FACTS).filter((name) => !handled.includes(name))
  expect(componentsWith('ignored')).toEqual(unhandled)
})

it('calls a component simulated exactly if the world uses it', () => {
  expect(['simulated', 'bounded'].flatMap(componentsWith).sort()).toEqual(usedIn('packages/world/src', membersOfCore))
})

it('calls a component a look only if a part of the page reads it', () => {
  const read = usedIn('packages/preview/src/page/parts', fieldsRead)
  expect(componentsWith('look').filter((name) => !read.includes(name))).toEqual([])
})

it("calls a component drawn only if the preview's worker reads it", () => {
  const read = usedIn('packages/preview/src/worker', readFromWorld)
  expect(componentsWith('drawn').filter((name) => !read.includes(name))).toEqual([])
})

it('has only results as value sets', () => {
  expect(componentsWith('result')).toEqual(expect.arrayContaining(componentsWith('valueSet')))
})
