import { ColliderLayer, RaycastQueryType } from '@diorama/ecs'
import fc from 'fast-check'
import { at, collider, createStage, near, turn } from './harness.js'

const EAST = at(1, 0, 0)
const H = Math.SQRT1_2

describe('colliders', () => {
  // Each shape is centred on (8, 2, 4). The ray comes from x = 0, at the offset given.
  it.each([
    ['a box', 'box', {}, {}, at(0, 0.4, 0.4), 7.5, at(-1, 0, 0)],
    ['a box turned by 45 degrees', 'box', {}, { rotation: turn('y', 45) }, at(0, 0, 0.2), 8 - H + 0.2, at(-H, 0, H)],
    ['a mirrored box', 'box', {}, { scale: at(-4, 1, 1) }, at(0, 0, 0), 6, at(-1, 0, 0)],
    ['a box with no thickness', 'box', {}, { scale: at(0, 1, 1) }, at(0, 0.2, 0), 8, at(-1, 0, 0)],
    ['a sphere', 'sphere', {}, {}, at(0, 0.3, 0), 7.6, at(-0.8, 0.6, 0)],
    [
      'a stretched sphere',
      'sphere',
      {},
      { scale: at(4, 1, 1) },
      at(0, 0.3, 0),
      6.4,
      at(-1 / Math.sqrt(10), 3 / Math.sqrt(10), 0)
    ],
    ['a plane from behind', 'plane', {}, { rotation: turn('y', -90) }, at(0, 0.4, 0.4), 8, at(-1, 0, 0)],
    ['a cylinder', 'cylinder', {}, {}, at(0, 0.4, 0.3), 7.6, at(-0.8, 0, 0.6)],
    ['a wide cylinder', 'cylinder', {}, { scale: at(5, 1, 5) }, at(0, 0.4, 1.5), 6, at(-0.8, 0, 0.6)],
    [
      'a cone, which is wide below',
      'cylinder',
      { radiusBottom: 1, radiusTop: 0 },
      {},
      at(0, -0.25, 0),
      7.25,
      at(-H, H, 0)
    ]
  ])('stop a ray at %s', async (_, shape, fields, transform, offset, distance, normal) => {
    const { world, add, step } = await createStage()
    add({ position: at(8, 2, 4), ...transform }, collider(shape, undefined, fields))
    await step()
    expect(world.pick(at(0, 2 + offset.y, 4 + offset.z), EAST)).toMatchObject({
      distance: near(distance),
      normal: near(normal, 2)
    })
  })

  it('are sheared by an unevenly scaled parent', async () => {
    const { world, add, step } = await createStage()
    add({ rotation: turn('y', 45), parent: add({ position: at(8, 2, 4), scale: at(4, 1, 1) }) }, collider())
    await step()
    expect(world.pick(at(0, 2, 4.2), EAST).distance).toBeCloseTo(8 - 4 * (H - 0.2), 3)
  })

  it('are never made by a MeshRenderer, and let a ray out from inside', async () => {
    const { world, add, step } = await createStage()
    add({ position: at(2, 2, 4) }, collider())
    add({ position: at(4, 2, 4) }, { MeshRenderer: {} })
    const far = add({ position: at(6, 2, 4) }, collider())
    await step()
    expect(world.pick(at(2, 2, 4), EAST).entity).toBe(far)
  })

  it.each([
    ['zero-scale', { scale: at(0, 0, 0) }, {}],
    ['zero-scale', { scale: at(0, 0, 1) }, {}],
    ['invalid-shape', {}, { radiusTop: NaN }]
  ])('with a %s are left out and named (%#)', async (code, transform, fields) => {
    const { world, diagnostics, add, step } = await createStage()
    const bad = add({ position: at(2, 2, 4), ...transform }, collider('cylinder', undefined, fields))
    const good = add({ position: at(6, 2, 4) }, collider())
    await step()
    expect([world.pick(at(0, 2, 4), EAST).entity, diagnostics]).toEqual([
      good,
      [expect.objectContaining({ code, entity: bad })]
    ])
  })

  it('give the hit that a search of every sphere gives, as they move', async () => {
    const coordinate = fc.integer({ min: -400, max: 400 }).map((n) => n / 4)
    const point = fc.tuple(coordinate, coordinate, coordinate).map((parts) => at(...parts))
    const spheres = fc.array(fc.record({ from: point, to: point, size: fc.constantFrom(0.5, 3, 20, 90) }), {
      minLength: 20,
      maxLength: 40
    })
    await fc.assert(
      fc.asyncProperty(spheres, point, async (list, origin) => {
        const { world, add, step, Transform } = await createStage({ bounds: false })
        const entities = list.map(({ from, size }) =>
          add({ position: from, scale: at(size, size, size) }, collider('sphere', ColliderLayer.CL_POINTER))
        )
        await step()
        list.forEach(({ to }, i) => (Transform.getMutable(entities[i]).position = to))
        await step()
        const offsets = list.map(({ to }) => [to.x - origin.x, to.y - origin.y, to.z - origin.z])
        for (const aim of offsets.filter((offset) => Math.hypot(...offset) > 0)) {
          const distances = offsets.flatMap((offset, i) => {
            const along = offset.reduce((sum, part, axis) => sum + part * aim[axis], 0) / Math.hypot(...aim)
            const entry = along - Math.sqrt((list[i].size / 2) ** 2 - Math.hypot(...offset) ** 2 + along ** 2)
            return entry > 1e-6 ? entry : []
          })
          expect(world.pick(origin, at(...aim))?.distance ?? Infinity).toBeCloseTo(Math.min(...distances), 2)
        }
      }),
      { numRuns: 30 }
    )
  })
})

describe('Raycast', () => {
  async function range() {
    const stage = await createStage()
    const boxes = [4, 6].map((x) =>
      stage.add({ position: at(x, 1, 2) }, collider('box', x === 6 ? ColliderLayer.CL_PHYSICS : undefined))
    )
    const gun = stage.add({ position: at(1, 1, 2), rotation: turn('y', 90), scale: at(2, 2, 2) })
    const cast = async (ray) => {
      stage.Raycast.createOrReplace(gun, { maxDistance: 16, queryType: RaycastQueryType.RQT_HIT_FIRST, ...ray })
      await stage.step()
      return stage.RaycastResult.get(gun)
    }
    return { ...stage, boxes, gun, cast }
  }

  it.each([
    ['no direction', undefined],
    ['a local direction', { $case: 'localDirection', localDirection: at(0, 0, 5) }],
    ['a global direction', { $case: 'globalDirection', globalDirection: at(3, 0, 0) }],
    ['a global target', { $case: 'globalTarget', globalTarget: at(2.5, 1, 2) }],
    ['a target entity', { $case: 'targetEntity', targetEntity: 513 }]
  ])('with %s starts from the offset, through the world matrix', async (_, direction) => {
    const { boxes, cast, EngineInfo } = await range()
    const [globalOrigin, position] = [at(2, 1, 2), at(3.5, 1, 2)]
    expect(await cast({ direction, originOffset: at(0, 0, 0.5), timestamp: 7 })).toEqual(
      near({
        timestamp: 7,
        globalOrigin,
        direction: EAST,
        tickNumber: EngineInfo.get(0).tickNumber,
        hits: [{ position, globalOrigin, direction: EAST, normalHit: at(-1, 0, 0), length: 1.5, entityId: boxes[0] }]
      })
    )
  })

  it.each([
    ['all', { queryType: RaycastQueryType.RQT_QUERY_ALL }, [2.5, 4.5]],
    ['none', { queryType: RaycastQueryType.RQT_NONE }, []],
    ['a short range', { maxDistance: 2.4 }, []],
    ['an endless range', { maxDistance: Infinity, queryType: RaycastQueryType.RQT_QUERY_ALL }, [2.5, 4.5]],
    [
      'the pointer layer',
      { queryType: RaycastQueryType.RQT_QUERY_ALL, collisionMask: ColliderLayer.CL_POINTER },
      [2.5]
    ],
    ['another layer', { collisionMask: ColliderLayer.CL_CUSTOM1 }, []],
    ['no direction at all', { direction: { $case: 'globalDirection', globalDirection: at(0, NaN, 0) } }, []],
    [
      'the player',
      { collisionMask: ColliderLayer.CL_PLAYER, direction: { $case: 'globalTarget', globalTarget: at(8, 1, 8) } },
      [Math.hypot(7, 6) - 0.3]
    ]
  ])('for %s gives those hits', async (_, ray, lengths) => {
    const { cast } = await range()
    expect((await cast(ray)).hits.map(({ length }) => length)).toEqual(near(lengths))
  })

  it('answers once per write, even an equal one after the result was deleted, or on every step if continuous', async () => {
    const { gun, cast, step, RaycastResult } = await range()
    await cast({})
    await step()
    expect(RaycastResult.deleteFrom(gun).tickNumber).toBe(0)
    expect((await cast({})).tickNumber).toBe(2)
    await cast({ continuous: true })
    await step(2)
    expect(RaycastResult.get(gun).tickNumber).toBe(5)
  })

  it('finds nothing in an empty world', async () => {
    const { add, step, RaycastResult } = await createStage()
    const gun = add({}, { Raycast: { maxDistance: 100, queryType: 1 } })
    await step()
    expect(RaycastResult.get(gun).hits).toEqual([])
  })
})

describe('the floating origin', () => {
  const FAR = 10_000_000
  const layout = { scene: { base: '625000,-625000', parcels: [0, 1, 2, 3].map((i) => `${625000 + i},-625000`) } }

  it('keeps local coordinates small, about a whole-number origin that follows the player', async () => {
    const { world, player, add, step } = await createStage({ layout })
    const { origin } = world
    const post = add({ position: at(50.25, 1, 3.5), scale: at(1, 2, 1) }, collider())
    await step()
    expect([origin.offset, origin.local.positionOf(post)]).toEqual([at(FAR, 0, -FAR), at(50.25, 1, 3.5)])
    player.teleport(at(40.7, 0, 8.2))
    await step()
    expect(origin.offset).toEqual(at(FAR + 40, 0, -FAR + 8))
    expect([origin.local.positionOf(post), origin.global.positionOf(post)]).toEqual([
      at(10.25, 1, -4.5),
      at(FAR + 50.25, 1, -FAR + 3.5)
    ])
    expect(origin.local.extentsOf(post)).toEqual({ min: at(9.75, 0, -5), max: at(10.75, 2, -4) })
    expect(origin.local.pick(at(0, 1, -4.5), EAST).position).toEqual(near(at(9.75, 1, -4.5)))
    expect(origin.global.pick(at(FAR, 1, -FAR + 3.5), EAST).position).toEqual(near(at(FAR + 49.75, 1, -FAR + 3.5)))
  })

  it('converts both ways, whole or as metres and a fraction', async () => {
    const { origin } = (await createStage({ layout })).world
    const global = at(FAR + 1, 2, -FAR - 3)
    const local = origin.globalToLocal(global, at(0.1, 0.1, 0.1))
    expect(local).toEqual(near(at(1.1, 2.1, -2.9), 12))
    expect(origin.localToPreciseGlobal(local)).toEqual({ global, fraction: near(at(0.1, 0.1, 0.1), 12) })
    expect(origin.globalToLocal(origin.localToGlobal(local))).toEqual(near(local, 7))
  })

  it('sets positions in either frame, through a parent', async () => {
    const { world, add, step, Transform } = await createStage({ layout })
    const child = add({ parent: add({ position: at(4, 0, 0), scale: at(2, 2, 2) }) })
    await step()
    world.origin.global.setPosition(child, at(FAR + 6, 1, -FAR + 8))
    world.origin.local.setPosition(1, at(3, 0, 3))
    await step()
    expect([Transform.get(child).position, Transform.get(1).position]).toEqual([at(1, 0.5, 4), at(3, 0, 3)])
  })

  it('draws between the last two steps, but not across a teleport', async () => {
    const { world, player, add, step, Transform } = await createStage()
    const mover = add({ position: at(2, 0, 0) })
    await step()
    expect(world.renderPositionOf(mover, 0).x).toBe(2)
    Transform.getMutable(mover).position.x = 6
    player.teleport(at(1, 0, 1))
    await step()
    expect([0, 0.25, 1].map((share) => world.origin.local.renderPositionOf(mover, share).x)).toEqual([2, 3, 6])
    expect([1, 2].map((entity) => world.renderPositionOf(entity, 0.5).x)).toEqual([1, 1])
    await step()
    expect(world.renderPositionOf(mover, 0).x).toBe(6)
  })

  it('is right to a millimetre 10,000 km from the origin, and a rebase causes no event', async () => {
    const { world, player, add, step, Transform, RaycastResult, TriggerAreaResult } = await createStage({
      bounds: false
    })
    const parent = add({ position: at(FAR, 0, FAR) })
    add({ parent, position: at(3.2345, 1, 0) }, collider('sphere'))
    const gun = add(
      { parent, position: at(0.111, 1, 0) },
      { Raycast: { maxDistance: 9, queryType: 0, direction: { $case: 'globalDirection', globalDirection: EAST } } }
    )
    const gate = add({ parent, position: at(0, 5, 0) }, { TriggerArea: { collisionMask: 256 } })
    const field = add({ parent, scale: at(200, 4, 200) }, { TriggerArea: {} })
    const ball = add({ parent, position: at(1.001, 5, 0) }, collider('sphere', 256))
    player.teleport(at(FAR, 0, FAR + 5))
    await step()
    expect([RaycastResult.get(gun).hits[0].length, world.occupantsOf(gate)]).toEqual([near(2.6235), []])
    Transform.getMutable(ball).position.x = 0.999
    const before = world.origin.offset
    player.walkTo(at(FAR + 40, 0, FAR + 5), 'run')
    await step(130)
    expect(world.origin.offset).not.toEqual(before)
    expect([gate, field].map((area) => [...TriggerAreaResult.get(area)].map(({ eventType }) => eventType))).toEqual([
      [0],
      [0]
    ])
  })
})
