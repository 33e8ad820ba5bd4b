/** Small behaviours, each run on the official SDK and on ours. docs/compatibility.md lists those that differ. */
import * as diorama from '@diorama/ecs'
import { jest } from '@jest/globals'
import { createRig, official } from './harness.js'

const BOTH = [
  ['the official SDK', official],
  ['Diorama', diorama]
]

afterEach(() => jest.restoreAllMocks())

describe("a Transform's keys", () => {
  const AS_ON_THE_WIRE = ['position', 'rotation', 'scale', 'parent']

  it.each([
    ['the official SDK', ['position', 'scale', 'rotation', 'parent'], official],
    ['Diorama', AS_ON_THE_WIRE, diorama]
  ])('in a value created in %s are %j', (_, keys, sdk) => {
    const { engine, core } = createRig(sdk)
    const entity = engine.addEntity()
    expect(Object.keys(core.Transform.create(entity, { parent: 1, scale: { x: 2, y: 2, z: 2 } }))).toEqual(keys)
    expect(Object.keys(core.Transform.get(entity))).toEqual(keys)
    expect(Object.keys(core.Transform.getMutable(entity))).toEqual(keys)
  })

  it.each(BOTH)('in a value that %s received are in the order of the wire', async (_, sdk) => {
    const { core, put, tick } = createRig(sdk)
    put(core.Transform, 900, core.Transform.schema.create())
    await tick()
    expect(Object.keys(core.Transform.get(900))).toEqual(AS_ON_THE_WIRE)
    expect(Object.keys(core.Transform.getMutable(900))).toEqual(AS_ON_THE_WIRE)
  })
})

it.each([
  ['the official SDK keeps', official, { networkId: 7, entityId: 9 }, [512]],
  ['Diorama drops', diorama, null, []]
])('%s the NetworkEntity of a removed entity', async (_, sdk, value, found) => {
  const { engine, core, tick } = createRig(sdk)
  const entity = engine.addEntity()
  core.NetworkEntity.create(entity, { networkId: 7, entityId: 9 })
  await tick()
  engine.removeEntity(entity)
  await tick()
  await tick()
  expect(core.NetworkEntity.getOrNull(entity)).toEqual(value)
  expect(Array.from(engine.getEntitiesWith(core.NetworkEntity), ([each]) => each)).toEqual(found)
})

describe('an async pointer callback', () => {
  async function press(sdk, callback) {
    const rig = createRig(sdk)
    const entity = rig.engine.addEntity()
    sdk.createPointerEventsSystem(rig.engine, sdk.createInputSystem(rig.engine)).onPointerDown({ entity }, callback)
    await rig.tick()
    rig.append(rig.core.PointerEventsResult, entity, { button: 0, state: 1, timestamp: 1, tickNumber: 0 })
    await rig.tick()
    return rig
  }

  it("ends the tick in the official SDK's development build", async () => {
    await expect(press(official, async () => {})).rejects.toThrow('returned a thenable')
  })

  it('runs to its end in Diorama', async () => {
    const heard = []
    const { errors } = await press(diorama, async (event) => heard.push((await event).timestamp))
    expect(heard).toEqual([1])
    expect(errors).toEqual([])
  })

  it('has its rejection reported in Diorama', async () => {
    const { errors } = await press(diorama, () => Promise.reject(new Error('no answer')))
    expect(errors).toEqual(['the onPointerDown callback of entity 512: no answer'])
  })
})

it.each(BOTH)('the cycle checker of %s logs one error for each entity in or under a cycle', async (_, sdk) => {
  const logError = jest.spyOn(console, 'error').mockImplementation(() => {})
  const { engine, core, tick } = createRig(sdk)
  engine.addSystem(sdk.cyclicParentingChecker(engine))
  for (const parent of [513, 512, 512, 0]) core.Transform.create(engine.addEntity(), { parent })
  await tick()
  await tick()
  expect(logError.mock.calls.map(([text]) => /entity \d+/.exec(text)[0])).toEqual([
    'entity 512',
    'entity 513',
    'entity 514'
  ])
})
