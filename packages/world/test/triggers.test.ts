import { ColliderLayer } from '@diorama/ecs'
import { at, collider, createStage, near, turn } from './harness.js'

const { CL_CUSTOM1, CL_CUSTOM2, CL_CUSTOM3, CL_MAIN_PLAYER, CL_NONE, CL_PHYSICS } = ColliderLayer

async function withArea(transform, area = {}, options = {}) {
  const stage = await createStage(options)
  const entity = stage.add(transform, { TriggerArea: area })
  let seen = 0
  /** Steps, and returns the new events, such as `enter 1`. */
  const events = async (count = 1) => {
    await stage.step(count)
    const all = [...stage.TriggerAreaResult.get(entity)]
    return all
      .slice(seen, (seen = all.length))
      .map(({ eventType, trigger }) => `${['enter', 'stay', 'exit'][eventType]} ${trigger.entity}`)
  }
  return { ...stage, area: entity, events }
}

it("senses a player's capsule, not just its centre, with only an enter and an exit", async () => {
  const { player, events } = await withArea({ position: at(4, 1, 4), scale: at(4, 2, 4) })
  player.teleport(at(6.31, 0, 4))
  expect(await events()).toEqual([])
  player.teleport(at(6.29, 0, 4))
  expect(await events(5)).toEqual(['enter 1'])
  player.walkTo(at(9, 0, 4))
  expect(await events(30)).toEqual(['exit 1'])
})

it('gives the whole result, with poses relative to the parents', async () => {
  const { area, add, step, TriggerAreaResult } = await withArea(
    { position: at(4, 1, 4), rotation: turn('y', 90) },
    { collisionMask: CL_CUSTOM1 }
  )
  const parent = add({ position: at(4, 0, 4) })
  const ball = add(
    { parent, position: at(0, 1, 0), rotation: turn('x', 90), scale: at(0.5, 0.5, 0.5) },
    collider('sphere', CL_CUSTOM1 | CL_PHYSICS)
  )
  await step()
  expect([...TriggerAreaResult.get(area)]).toEqual([
    near({
      triggeredEntity: area,
      triggeredEntityPosition: at(4, 1, 4),
      triggeredEntityRotation: turn('y', 90),
      eventType: 0,
      timestamp: 1,
      trigger: { entity: ball, layers: 258, position: at(0, 1, 0), rotation: turn('x', 90), scale: at(0.5, 0.5, 0.5) }
    })
  ])
})

it.each([
  ['in the corner of a box', { mesh: 0 }, { scale: at(4, 4, 4) }, at(1.9, 1.9, 0), true],
  ['in the same corner of a sphere', { mesh: 1 }, { scale: at(4, 4, 4) }, at(1.9, 1.9, 0), false],
  ['at the rim of a sphere', { mesh: 1 }, { scale: at(4, 4, 4) }, at(0, 2.04, 0), true],
  ['along a stretched sphere', { mesh: 1 }, { scale: at(6, 1, 1) }, at(2.9, 0, 0), true],
  ['beside a stretched sphere', { mesh: 1 }, { scale: at(6, 1, 1) }, at(2.5, 0.45, 0), false],
  ['along a turned box', {}, { scale: at(6, 1, 1), rotation: turn('y', 45) }, at(2, 0, -2), true],
  ['across a turned box', {}, { scale: at(6, 1, 1), rotation: turn('y', 45) }, at(2, 0, 2), false],
  ['on a flat box', {}, { scale: at(2, 0, 2) }, at(0.5, 0.04, 0), true]
])('judges a pebble %s', async (_, shape, transform, offset, isInside) => {
  const { add, events } = await withArea(
    { position: at(8, 8, 8), ...transform },
    { ...shape, collisionMask: CL_CUSTOM1 }
  )
  add(
    { position: at(8 + offset.x, 8 + offset.y, 8 + offset.z), scale: at(0.1, 0.1, 0.1) },
    collider('sphere', CL_CUSTOM1)
  )
  expect(await events()).toEqual(isInside ? ['enter 513'] : [])
})

it.each([
  ['every avatar by default', undefined, [1, 32]],
  ['the local avatar alone', CL_MAIN_PLAYER, [1]],
  ['either of two custom layers', CL_CUSTOM1 | CL_CUSTOM2, [513, 514]],
  ["plain colliders, but not the area's own", CL_PHYSICS, [516]],
  ['nothing for CL_NONE', CL_NONE, []]
])('senses %s', async (_, collisionMask, expected) => {
  const { world, area, add, events, MeshCollider } = await withArea(
    { position: at(8, 2, 8), scale: at(4, 4, 4) },
    { collisionMask }
  )
  MeshCollider.setBox(area)
  for (const layers of [CL_CUSTOM1, CL_CUSTOM2, CL_CUSTOM3, undefined])
    add({ position: at(8, 3, 8) }, collider('box', layers))
  world.join({ userId: '0xb', displayName: 'Bo', isGuest: true })
  expect(await events()).toEqual(expected.map((entity) => `enter ${entity}`))
})

describe('a thin area', () => {
  const thin = () =>
    withArea({ position: at(8, 1, 4), scale: at(0.01, 2, 2) }, { collisionMask: CL_CUSTOM1 | ColliderLayer.CL_PLAYER })
  const bullet = (position) => [{ position, scale: at(0.05, 0.05, 0.05) }, collider('sphere', CL_CUSTOM1)]

  it.each([
    ['through it', at(15, 1, 4), ['enter 513', 'exit 513']],
    ['past its edge', at(15, 1, 6.2), []],
    ['up to it', at(7.9, 1, 4), []]
  ])('notices whether a bullet goes %s between two steps', async (_, end, expected) => {
    const { add, events, Transform } = await thin()
    const entity = add(...bullet(at(1, 1, 4)))
    await events()
    Transform.getMutable(entity).position = end
    expect(await events(2)).toEqual(expected)
  })

  it('notices what it sweeps over, and a mover that it crosses', async () => {
    const { area, add, events, Transform } = await thin()
    add(...bullet(at(10, 1, 4)))
    const crossing = add(...bullet(at(11, 1, 1)))
    await events()
    Transform.getMutable(area).position.x = 14
    Transform.getMutable(crossing).position.z = 7
    expect(await events()).toEqual(['enter 513', 'exit 513', 'enter 514', 'exit 514'])
  })

  it('does not notice a teleport across it', async () => {
    const { player, events } = await thin()
    player.teleport(at(2, 0, 4))
    await events()
    player.teleport(at(14, 0, 4))
    expect(await events()).toEqual([])
  })
})

it('follows a change of size, parent or mask with someone inside', async () => {
  const { area, add, events, Transform, TriggerArea } = await withArea({ position: at(5, 1, 8) })
  const seen = []
  for (const change of [
    () => (Transform.getMutable(area).scale = at(7, 1, 1)),
    () => TriggerArea.setBox(area),
    () => (Transform.getMutable(area).parent = add({ scale: at(0.5, 1, 1) })),
    () => (Transform.getMutable(area).parent = 0),
    () => TriggerArea.setBox(area, CL_CUSTOM1)
  ]) {
    change()
    seen.push(await events())
  }
  expect(seen).toEqual([['enter 1'], [], ['exit 1'], ['enter 1'], ['exit 1']])
})

it('reports the exit of what is removed or leaves the scene', async () => {
  const { engine, world, add, events } = await withArea({ position: at(3, 1, 3) }, { collisionMask: 0xffff })
  const crate = add({ position: at(3, 1, 3) }, collider('box', CL_CUSTOM1))
  const guest = world.join({ userId: '0xb', displayName: 'Bo', isGuest: true }, at(3, 0, 3))
  await events()
  engine.removeEntity(crate)
  world.players.leave(guest)
  expect(await events()).toEqual(['exit 32', 'exit 513'])
})

it('sends stays only when asked to', async () => {
  const { events } = await withArea({ position: at(8, 1, 8) }, {}, { sendsTriggerStay: true })
  expect(await events(2)).toEqual(['enter 1', 'stay 1', 'stay 1'])
})
