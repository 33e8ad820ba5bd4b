import { jest } from '@jest/globals'
import { createAuthorityRoom, useClockAndWarnings } from './authority-room.js'

useClockAndWarnings()

function define({ engine, network, Transform }) {
  function share(x, id) {
    const entity = engine.addEntity()
    if (x !== undefined) Transform.create(entity, { position: { x, y: 0, z: 0 } })
    network.syncEntity(entity, [Transform], id)
    return entity
  }
  const links = () => [...engine.getEntitiesWith(engine.getComponent('core-schema::Network-Parent'))]
  const at = (x) => [...engine.getEntitiesWith(Transform)].find(([, { position }]) => position.x === x)?.[0]
  return { share, links, at }
}

/** The server has a stage at x = 12. */
async function start(validator) {
  const room = createAuthorityRoom()
  const server = await room.serve(define)
  const stage = server.share(12)
  server.Transform.validateBeforeChange(validator)
  const player = await room.join(define)
  await room.advance()
  return { room, server, player, stage }
}

const allowsNoParent = ({ newValue }) => !newValue.parent

it.each([
  ['a Transform', 1],
  ['no Transform', undefined]
])('refuses a new entity with %s and a parent that the validator forbids', async (_, x) => {
  const { room, server, player } = await start(allowsNoParent)
  const child = player.share(x)
  player.network.parentEntity(child, player.at(12))
  if (x === undefined) player.Transform.deleteFrom(child)
  await room.advance()
  expect(server.links()).toEqual([])
  expect(player.links()).toEqual([])
})

it.each([
  ['remove', (player, gem) => player.network.removeParent(gem)],
  ['replace', (player, gem) => player.network.parentEntity(gem, player.at(20))]
])('lets a validator guard a parent that the server gave, from a player who would %s it', async (_, change) => {
  const { room, server, player, stage } = await start(
    ({ currentValue, newValue }) => currentValue.parent !== stage || newValue.parent === stage
  )
  const gem = server.share(1)
  server.share(20)
  server.network.parentEntity(gem, stage)
  await room.advance()
  change(player, player.at(1))
  await room.advance()
  expect(server.network.getParent(gem)).toBe(stage)
})

it('asks once about a new entity, with its parent', async () => {
  const validator = jest.fn(() => true)
  const { room, player, stage } = await start(validator)
  player.network.parentEntity(player.share(1), player.at(12))
  await room.advance()
  expect(validator.mock.calls.map(([{ newValue }]) => newValue.parent)).toEqual([stage])
})

it('also asks about a parent inside the Transform, which a link hides', async () => {
  const { room, server, player } = await start(({ newValue }) => newValue.parent !== 1)
  const child = player.share(1)
  player.network.parentEntity(child, player.at(12))
  player.Transform.getMutable(child).parent = player.engine.PlayerEntity
  await room.advance()
  expect(server.at(1)).toBeUndefined()
})

it('refuses a child as a whole that comes just before its new parent', async () => {
  const { room, server, player } = await start(allowsNoParent)
  player.network.parentEntity(player.share(1), player.share(2))
  await room.advance()
  expect(server.at(1)).toBeUndefined()
  expect(server.at(2)).toBeDefined()
})

it('accepts new entities that name each other as parents, if the validator does', async () => {
  const { room, server, player } = await start(() => true)
  const [first, second] = [player.share(1), player.share(2)]
  const NetworkParent = player.engine.getComponent('core-schema::Network-Parent')
  const NetworkEntity = player.engine.getComponent('core-schema::Network-Entity')
  NetworkParent.create(first, NetworkEntity.get(second))
  NetworkParent.create(second, NetworkEntity.get(first))
  await room.advance()
  expect(server.links()).toHaveLength(2)
})

describe.each(['server', 'player'])('a link to a parent that the %s makes later', (maker) => {
  it.each([
    ['is deleted if the validator refuses it', allowsNoParent, 0],
    ['stays if the validator allows it', () => true, 1]
  ])('%s', async (_, validator, count) => {
    const ends = await start(validator)
    const { room, server, player } = ends
    player.engine.getComponent('core-schema::Network-Parent').create(player.share(1), { networkId: 0, entityId: 9 })
    await room.advance()
    ends[maker].share(20, 9)
    await room.advance()
    expect(server.links()).toHaveLength(count)
    expect(player.links()).toHaveLength(count)
  })
})

it('shows the validator the parent when the player later moves the child', async () => {
  const { room, server, player } = await start(({ newValue }) => !newValue.parent || newValue.position.x <= 1)
  const child = player.share(1)
  player.network.parentEntity(child, player.at(12))
  await room.advance()
  player.Transform.getMutable(child).position.x = 3
  await room.advance()
  expect(server.at(1)).toBeDefined()
})
