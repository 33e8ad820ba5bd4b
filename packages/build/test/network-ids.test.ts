import { decodeMessages } from '@diorama/crdt'
import { components, Engine } from '@diorama/ecs'
import { createScene } from '../../../test/support/scenes.js'
import { deserialize } from '../../ecs/test/harness.js'
import { bundle, loadProject } from '../src/index.js'

const MAIN = 'assets/scene/main.composite'
const SPARE = 0x40000000
const component = (name, data) => ({
  name,
  data: Object.fromEntries(Object.entries(data).map(([entity, json]) => [entity, { json }]))
})
const id = (entityId) => ({ networkId: 0, entityId })
const identities = (data) => component('core-schema::Network-Entity', data)
const composite = (...list) => ({ version: 1, components: list })
const project = (files, source = '') => loadProject(createScene(source, files))

/** The `entityId` in each entity's value of a component, as main.crdt has it. */
function idsIn({ initialState }, define) {
  const { componentId, schema } = define(Engine())
  const messages = decodeMessages(initialState).messages.filter((each) => each.componentId === componentId)
  return Object.fromEntries(messages.map(({ entityId, data }) => [entityId, deserialize(schema, data).entityId]))
}

it.each([
  ['in one composite', { [MAIN]: composite(identities({ 512: id(8001), 513: id(8001), 514: id(8001) })) }],
  [
    'across composites',
    {
      'a.composite': composite(identities({ 512: id(8001) })),
      [MAIN]: composite(identities({ 513: id(8001), 514: id(8001) }))
    }
  ]
])('gives each item an id of its own, %s', (_, files) => {
  expect(idsIn(project(files), components.NetworkEntity)).toEqual({ 512: 8001, 513: SPARE + 513, 514: SPARE + 514 })
})

it('passes over a spare id that an item has', () => {
  const files = { [MAIN]: composite(identities({ 512: id(1), 513: id(1), 514: id(SPARE + 513) })) }
  expect(new Set(Object.values(idsIn(project(files), components.NetworkEntity))).size).toBe(3)
})

it('keeps each child with the item that its Transform names', () => {
  const files = {
    [MAIN]: composite(
      identities({ 512: id(1), 513: id(1), 514: id(2), 515: id(3) }),
      component('core::Transform', { 514: { parent: 512 }, 515: { parent: 513 } }),
      component('core-schema::Network-Parent', { 514: id(1), 515: id(1) })
    )
  }
  expect(idsIn(project(files), components.NetworkParent)).toEqual({ 514: 1, 515: SPARE + 513 })
})

it('names the id and both items', async () => {
  const names = component('core-schema::Name', { 512: { value: 'gate' }, 513: { value: 'hatch' } })
  const { warnings } = await bundle(project({ [MAIN]: composite(identities({ 512: id(8001), 513: id(8001) }), names) }))
  expect(warnings).toEqual([
    expect.stringMatching(
      /"hatch" \(entity 513, \S+main.composite:13\) has the network id 8001, as "gate" \(entity 512/
    )
  ])
})

it("names each call of syncEntity that is given an item's id", async () => {
  const source = `import { syncEntity } from '@dcl/sdk/network'
    import { DOOR, Id } from './ids'
    syncEntity(600, [], 8001)
    syncEntity(601, [], DOOR)
    syncEntity(602, [], Id.Taken)
    syncEntity(603, [], Id.Free)
    syncEntity(604, [])`
  const files = {
    [MAIN]: composite(identities({ 512: id(8001) })),
    'src/ids.ts': 'export const DOOR = 8001; export enum Id { Free = 8000, Taken }'
  }
  const { warnings } = await bundle(project(files, source))
  expect(warnings).toEqual(
    [3, 4, 5].map((line) => expect.stringContaining(`src/index.ts:${line}: syncEntity is given the id 8001`))
  )
})
