import { on, puppetRoom } from '../support/puppet.js'

const at = (x, z, y = 0) => ({ x, y, z })
const FAR = at(15, 15)

function addBox(position, scale) {
  const entity = engine.addEntity()
  Transform.create(entity, { position, scale })
  MeshCollider.setBox(entity)
  return entity
}

it('takes every step of an honest player: running, jumping, along walls, round corners and up stairs', async () => {
  const { room, server, ada, rest, reasons } = await puppetRoom({ players: 1, network: { delayMs: [20, 250] } })
  for (const side of [server, ada]) {
    await on(side, addBox, at(8, 10, 1.5), at(4, 0.2, 3))
    for (let step = 1; step <= 6; step++)
      await on(side, addBox, at(13, 8 + step / 2, step * 0.175), at(2, 0.5, step * 0.35))
  }
  for (const point of [at(8, 12), at(11, 12), at(3, 9), at(13, 7), at(13, 15), at(1, 1), at(15, 1)]) {
    ada.player.avatar.walkTo(point, 'run')
    if (point.z < 8) ada.player.avatar.jump()
    await room.advance({ seconds: 2 })
  }
  await rest()
  expect(reasons()).toEqual([])
  expect(server.avatarOf(ada).position).toEqual(at(15, 1))
})

it('lets a player ride a platform that is faster than they are', async () => {
  const scene = { scene: { base: '0,0', parcels: ['0,0', '1,0', '2,0', '3,0'] } }
  const { room, server, ada, reasons } = await puppetRoom({ players: 1, scene })
  await on(server, () => {
    const platform = share('platform', undefined, [Note, Transform, MeshCollider])
    Transform.create(platform, { position: { x: 8, y: 0.1, z: 8 }, scale: { x: 4, y: 0.2, z: 4 } })
    MeshCollider.setBox(platform)
  })
  await room.advance({ seconds: 1 })
  await on(server, () =>
    engine.addSystem((dt) => {
      const { position } = Transform.getMutable(find('platform'))
      position.x = Math.min(58, position.x + 18 * dt)
    })
  )
  await room.advance({ seconds: 4 })
  expect(reasons()).toEqual([])
  expect(server.avatarOf(ada).position.x).toBeCloseTo(58, 1)
})

it.each([
  ['a leap', FAR, 'a move that was too fast'],
  ['a step through a wall', at(8, 9.5), 'a move through a collider'],
  ['a dive', at(8, 8, -3), 'a move below the ground'],
  ['a position beyond all bounds', at(8, 8, -1e30), 'a position that is nowhere']
])('puts a player back after %s, which nobody else sees', async (_, point, reason) => {
  const { room, server, ada, bob, reasons } = await puppetRoom()
  await on(server, addBox, at(8, 9, 1.5), at(4, 0.2, 3))
  await room.advance({ seconds: 3 })
  ada.player.avatar.moveTo(point, 0, true)
  for (let tick = 0; tick < 15; tick++) {
    await room.advance({ ticks: 1 })
    expect([server.avatarOf(ada).position, bob.world.players.all[1].position]).toEqual([at(8, 8), at(8, 8)])
  }
  expect(ada.player.position).toEqual(at(8, 8))
  expect(reasons()).toEqual([reason])
  expect(ada.diagnostics).toMatchObject([{ code: 'move-refused', message: expect.stringContaining(reason) }])
})

it('holds a player who speeds to the limit of scene.json', async () => {
  const scene = { serverMovement: { maxSpeed: 2 } }
  const { room, server, ada } = await puppetRoom({ players: 1, scene })
  await room.advance({ seconds: 1 })
  for (let tick = 0; tick < 60; tick++) {
    ada.player.avatar.walkTo(at(8, 16), 'run')
    await room.advance({ ticks: 1 })
  }
  expect(server.avatarOf(ada).position.z - 8).toBeGreaterThan(3)
  expect(server.avatarOf(ada).position.z - 8).toBeLessThanOrEqual(2 * 1.1 * 2.5 + 0.1)
})

it('gives a player who reconnects no head start, but credits the time away', async () => {
  const { room, server, ada, rest, reasons } = await puppetRoom({ players: 1 })
  await ada.player.walkTo(at(1, 1))
  await rest()
  room.disconnect(ada)
  await ada.player.teleportTo(FAR)
  room.reconnect(ada)
  await room.advance({ seconds: 1 })
  expect([server.avatarOf(ada).position, ada.player.position]).toEqual([at(1, 1), at(1, 1)])

  room.disconnect(ada)
  await ada.player.walkTo(FAR)
  room.reconnect(ada)
  await room.advance({ seconds: 1 })
  expect(server.avatarOf(ada).position).toEqual(FAR)
  await server.restart()
  expect(server.avatarOf(ada).position).toEqual(FAR)
  expect(reasons()).toEqual(['a move that was too fast'])
})

describe('movePlayerTo', () => {
  const move = (newRelativePosition, duration) => restricted['move' + 'PlayerTo']({ newRelativePosition, duration })
  const prelude = 'globalThis.used = restricted.movePlayerTo'

  it.each([
    ['is believed where the scene uses it', { prelude }, 0, FAR],
    ['is believed when it takes a while', { prelude }, 0.3, FAR],
    ['is not believed where the scene never names it', {}, 0, at(8, 8)],
    ['is not believed where scene.json says so', { prelude, serverMovement: { clientTeleports: false } }, 0, at(8, 8)],
    ['is believed where nothing is checked', { serverMovement: false }, 0, FAR]
  ])('%s', async (_, scene, duration, end) => {
    const { server, ada, rest } = await puppetRoom({ players: 1, scene })
    await on(ada, move, FAR, duration)
    await rest()
    expect([server.avatarOf(ada).position, ada.player.position]).toEqual([end, end])
  })
})

it('lets the server put a player anywhere, whatever moves are under way', async () => {
  const { server, ada, rest, reasons } = await puppetRoom({ players: 1, network: { delayMs: 150 } })
  ada.player.avatar.walkTo(at(1, 1), 'walk')
  await rest()
  expect(
    await on(
      server,
      (who, point) => Promise.all([teleportPlayer(who, point), teleportPlayer('0xdead', point)]),
      ada.player.address,
      FAR
    )
  ).toEqual([true, false])
  await rest()
  expect([server.avatarOf(ada).position, ada.player.position]).toEqual([FAR, FAR])
  await server.teleport(ada, at(2, 2))
  expect(ada.player.position).toEqual(at(2, 2))
  expect(reasons()).toEqual([])
})
