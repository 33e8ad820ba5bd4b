import { ColliderLayer, InputAction } from '@diorama/ecs'
import { at, collider, createStage, near, turn } from './harness.js'

const guest = (userId) => ({ userId, displayName: 'Bo', isGuest: true })

it('spawns at the default point, in the middle of its ranges, looking at its target', async () => {
  const spawnPoints = [
    { position: at(1, 0, 1) },
    { default: true, position: at([2, 4], [0, 0], 5), cameraTarget: at(9, 1.75, 5) }
  ]
  const { step, Transform } = await createStage({ layout: { scene: { base: '3,4', parcels: ['3,4'] }, spawnPoints } })
  await step()
  expect([Transform.get(1), Transform.get(2)]).toMatchObject(
    near([{ position: at(3, 0, 5), rotation: turn('y', 90) }, { position: at(3, 1.75, 5) }])
  )
})

it("gives other players entities from 32, at their feet and from the scene's corner, and reuses a number with a new version", async () => {
  const { world, step, Transform, PlayerIdentityData, AvatarBase } = await createStage({
    layout: { scene: { base: '100,-40', parcels: ['100,-40'] } }
  })
  const first = world.join(guest('0xB'), at(3, 0, 4))
  world.join(guest('0xc'))
  await step()
  expect([Transform.get(32).position, PlayerIdentityData.get(32).address, AvatarBase.get(33).name]).toEqual([
    at(3, 0, 4),
    '0xb',
    'Bo'
  ])
  expect(() => world.join(guest('0xb'))).toThrow('is in the scene already')
  world.players.leave(first)
  expect(world.join(guest('0xd')).entity).toBe(65568)
  await step()
  expect([PlayerIdentityData.has(32), PlayerIdentityData.get(65568).address]).toEqual([false, '0xd'])
})

it('walks by the held keys at 6 m/s, or as the scene allows', async () => {
  const { world, player, step, AvatarLocomotionSettings, InputModifier } = await createStage()
  player.lookAt(at(20, 0, 8))
  world.pointer.press(InputAction.IA_LEFT)
  await step(15)
  expect(player.position).toEqual(near(at(8, 0, 11)))
  AvatarLocomotionSettings.create(1, { jogSpeed: 2 })
  await step(15)
  InputModifier.create(1, { mode: InputModifier.Mode.Standard({ disableAll: true }) })
  await step(15)
  expect(player.position).toEqual(near(at(8, 0, 12)))
})

it.each([
  ['a box', 'box', { scale: at(8, 3, 1) }, 11.2],
  ['a plane, at a run', 'plane', { scale: at(8, 3, 1) }, 11.7],
  ['a pillar', 'cylinder', { scale: at(2, 3, 2) }, 10.7]
])('is stopped by %s', async (_, shape, transform, z) => {
  const { player, add, step } = await createStage()
  const wall = add({ position: at(8, 1.5, 12), ...transform }, collider(shape))
  player.walkTo(at(8, 0, 15), 'run')
  await step(15)
  expect([player.position, player.blockedBy]).toEqual([near(at(8, 0, z), 1), wall])
})

it('slides along a wall, stops in a corner, and passes what is not on the physics layer or is carried', async () => {
  const { player, add, step } = await createStage()
  add({ position: at(8, 1.5, 12), scale: at(16, 3, 1) }, collider())
  add({ position: at(14, 1.5, 8), scale: at(1, 3, 16) }, collider())
  add({ position: at(9, 1, 9.5), scale: at(4, 2, 1) }, collider('box', ColliderLayer.CL_POINTER))
  add({ position: at(0, 1, 0.5), parent: 1 }, collider())
  player.walkTo(at(15, 0, 15))
  await step(90)
  expect(player.position).toEqual(near(at(13.2, 0, 11.2), 1))
})

it('climbs stairs and a ramp, but not a high ledge or a steep slope', async () => {
  const heightAfterWalking = async (...boxes) => {
    const { player, add, step } = await createStage({ bounds: false })
    for (const transform of boxes) add(transform, collider())
    player.walkTo(at(8, 0, 13))
    await step(60)
    return player.position.y
  }
  const stairs = [1, 2, 3, 4].map((n) => ({ position: at(8, 0, 14), scale: at(4, n * 0.6, 10 - n) }))
  const slope = (degrees) => ({ position: at(8, 0, 10), rotation: turn('x', -degrees), scale: at(4, 0.001, 20) })
  expect(await heightAfterWalking(...stairs)).toBeCloseTo(1.2, 3)
  // The front of the foot, 0.2 m ahead, is what rests on the ramp.
  expect(await heightAfterWalking(slope(30))).toBeCloseTo(3.2 * Math.tan(Math.PI / 6), 2)
  expect(await heightAfterWalking({ position: at(8, 0, 13), scale: at(4, 1, 4) })).toBe(0)
  expect(await heightAfterWalking(slope(65))).toBeLessThan(0.01)
})

it('jumps a metre, less under a ceiling, and lands', async () => {
  const apexOf = async (ceiling) => {
    const { player, add, step } = await createStage()
    if (ceiling) add({ position: at(8, ceiling + 0.5, 8) }, collider())
    await step()
    player.jump()
    const heights = []
    for (let i = 0; i < 30; i++) heights.push((await step(), player.position.y))
    expect([heights.at(-1), player.isGrounded]).toEqual([0, true])
    return Math.max(...heights)
  }
  expect([await apexOf(), await apexOf(2.2)]).toEqual(near([1, 0.4], 1))
})

it('falls onto a thin floor from any height, and then sends nothing', async () => {
  const { world, player, add, step } = await createStage({ bounds: false })
  const floor = add({ position: at(8, 5, 8), rotation: turn('x', 90), scale: at(4, 4, 1) }, collider('plane'))
  player.teleport(at(8, 500, 8))
  await step(320)
  const timestamp = world.state.timestamp(1, 1)
  await step(10)
  expect([player.position.y, player.standsOn, world.state.timestamp(1, 1)]).toEqual([near(5), floor, timestamp])
})

it.each([
  ['rises fast', (pose) => (pose.position.y += 0.5), at(9, 16, 8)],
  ['sinks', (pose) => (pose.position.y -= 0.02), at(9, 0.4, 8)],
  ['slides', (pose) => (pose.position.z += 0.1), at(9, 1, 11)],
  ['turns', (pose, n) => (pose.rotation = turn('y', 3 * n)), at(8, 1, 7)]
])('rides a platform that %s, without sinking into it', async (_, move, expected) => {
  const { player, add, step, Transform } = await createStage()
  const platform = add({ position: at(8, 0.9, 8), scale: at(4, 0.2, 4) }, collider())
  player.teleport(at(9, 1, 8))
  await step(2)
  for (let n = 1; n <= 30; n++) {
    move(Transform.getMutable(platform), n)
    await step()
    expect(player.position.y).toBeCloseTo(Transform.get(platform).position.y + 0.1, 4)
  }
  expect(player.position).toEqual(near(expected))
})

it('is pushed by a moving wall, and can walk out of one that appears around them', async () => {
  const { player, add, step, Transform } = await createStage()
  const wall = add({ position: at(6, 1, 8), scale: at(1, 2, 4) }, collider())
  for (let i = 0; i < 30; i++) {
    Transform.getMutable(wall).position.x += 0.1
    await step()
  }
  expect(player.position.x).toBeCloseTo(9.8, 1)
  add({ position: { ...player.position, y: 1 } }, collider())
  player.walkTo(at(13, 0, 8))
  await step(30)
  expect(player.position).toEqual(at(13, 0, 8))
})
