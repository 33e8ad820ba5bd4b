import { AvatarAnchorPointType as Anchor, BillboardMode } from '@diorama/ecs'
import { rotate } from '@diorama/world/internal'
import { at, collider, createStage, near, turn } from './harness.js'

const H = Math.SQRT1_2

describe('transforms', () => {
  it("scales a child's position by its parent", async () => {
    const { world, add, step } = await createStage()
    const child = add({ position: at(0, 1, 0), parent: add({ position: at(3, 1, 1), scale: at(0.5, 0.5, 0.5) }) })
    await step()
    expect(world.poseOf(child)).toEqual(
      near({ position: at(3, 1.5, 1), rotation: turn('y', 0), scale: at(0.5, 0.5, 0.5) })
    )
  })

  it('is left-handed: a quarter turn about Y takes forward to the right', async () => {
    const { world, add, step, Transform } = await createStage()
    const parent = add({ position: at(5, 0, 5), rotation: turn('y', 90) })
    const child = add({ position: at(0, 0, 2), rotation: turn('x', 90), parent })
    const tip = add({ position: at(0, 0, 1), parent: child })
    await step()
    expect([world.positionOf(child), world.positionOf(tip)]).toEqual(near([at(7, 0, 5), at(7, -1, 5)]))
    Transform.getMutable(parent).position.y = 3
    await step()
    expect(world.positionOf(tip)).toEqual(near(at(7, 2, 5)))
  })

  it.each([
    ['a zero quaternion as no rotation', { x: 0, y: 0, z: 0, w: 0 }, at(0, 0, 1)],
    ['a long quaternion as its direction', { x: 0, y: 3, z: 0, w: 3 }, at(1, 0, 0)]
  ])('takes %s', async (_, rotation, expected) => {
    const { world, add, step } = await createStage()
    const child = add({ position: at(0, 0, 1), parent: add({ rotation }) })
    await step()
    expect(world.positionOf(child)).toEqual(near(expected))
  })

  it('puts a child under the root while its parent is unknown or removed', async () => {
    const { engine, world, add, step, Transform } = await createStage()
    const parent = engine.addEntity()
    const child = add({ position: at(1, 1, 1), parent })
    const seen = []
    for (const change of [
      () => {},
      () => Transform.create(parent, { position: at(4, 0, 0) }),
      () => engine.removeEntity(parent)
    ]) {
      change()
      await step()
      seen.push(world.positionOf(child).x)
    }
    expect(seen).toEqual([1, 5, 1])
  })

  it('cuts a cycle where it closes, and mends the link once it is gone', async () => {
    const { world, diagnostics, add, step, Transform } = await createStage()
    const a = add({ position: at(1, 0, 0) }, { Name: { value: 'a' } })
    const b = add({ position: at(2, 0, 0), parent: a })
    await step()
    Transform.getMutable(a).parent = b
    await step()
    expect([world.positionOf(a).x, world.positionOf(b).x]).toEqual([1, 3])
    expect(diagnostics).toEqual([
      {
        code: 'parent-cycle',
        entity: a,
        message: expect.stringMatching(/^"a" \(entity 512\) has entity 513 as its parent/)
      }
    ])
    Transform.getMutable(b).parent = 0
    await step()
    expect([world.positionOf(a).x, world.positionOf(b).x]).toEqual([3, 2])
  })

  it('sees no cycle in a parent and child that change places in one tick', async () => {
    const { world, diagnostics, add, step, Transform } = await createStage()
    const a = add({ position: at(1, 0, 0) })
    const b = add({ position: at(2, 0, 0), parent: a })
    await step()
    Transform.getMutable(a).parent = b
    Transform.getMutable(b).parent = 0
    await step()
    expect([world.positionOf(a).x, diagnostics]).toEqual([3, []])
  })

  it('follows the player and the camera, which the scene cannot move', async () => {
    const { world, player, add, step, Transform } = await createStage()
    const onPlayer = add({ position: at(0, 0.4, 1), parent: 1 })
    const onCamera = add({ position: at(0, 0, 1), parent: 2 })
    await step()
    player.teleport(at(2, 0, 2))
    player.lookAt(at(3, 2.75, 2))
    await step()
    for (const entity of [0, 1, 2]) Transform.createOrReplace(entity, { position: at(9, 9, 9) })
    await step()
    expect([world.positionOf(onPlayer), world.positionOf(onCamera)]).toEqual(
      near([at(3, 0.4, 2), at(2 + H, 1.75 + H, 2)])
    )
    expect(Transform.get(1).position).toEqual(at(2, 0, 2))
  })

  it.each([{ position: at(NaN, 0, 0) }, { scale: at(1, Infinity, 1) }, { rotation: { x: NaN, y: 0, z: 0, w: 1 } }])(
    'switches off only the entity whose Transform is %j',
    async (bad) => {
      const { world, diagnostics, add, step } = await createStage()
      const broken = add(bad, collider())
      const child = add({ position: at(4, 1, 4), parent: broken }, collider())
      await step()
      expect([world.isOn(broken), world.pick(at(4, 9, 4), at(0, -1, 0)).entity]).toEqual([false, child])
      expect(diagnostics).toEqual([expect.objectContaining({ code: 'invalid-transform', entity: broken })])
    }
  )

  it('computes a chain 10,000 deep, and names where it grew too long', async () => {
    const { world, diagnostics, add, step } = await createStage()
    let parent = 0
    for (let i = 0; i < 10_000; i++) parent = add({ position: at(1 / 1024, 0, 0), parent })
    await step()
    expect(world.positionOf(parent).x).toBe(10_000 / 1024)
    expect(diagnostics).toEqual([expect.objectContaining({ code: 'deep-hierarchy', entity: 512 + 1000 })])
  })

  it('hides by the nearest VisibilityComponent that applies', async () => {
    const { world, add, step } = await createStage()
    const drawn = { MeshRenderer: {} }
    const group = add({ position: at(4, 1, 4) }, { VisibilityComponent: { visible: false, propagateToChildren: true } })
    const lone = add({ position: at(4, 1, 4) }, { VisibilityComponent: { visible: false } })
    const entities = [
      add({ parent: group }, drawn),
      add({ parent: group }, { ...drawn, VisibilityComponent: {} }),
      add({ parent: lone }, drawn)
    ]
    await step()
    expect(entities.map((entity) => world.isVisible(entity))).toEqual([false, true, true])
  })
})

describe('billboards', () => {
  const axesOf = ({ rotation }) => ({ forward: rotate(at(0, 0, 1), rotation), up: rotate(at(0, 1, 0), rotation) })
  const [cos, sin] = [Math.sqrt(3) / 2, 0.5]

  // The sign is 3 m east of the eyes and 3 m above them, and its own rotation is a roll of 30 degrees.
  it.each([
    ['none', BillboardMode.BM_NONE, at(0, 0, 1), at(-sin, cos, 0)],
    ['Y', BillboardMode.BM_Y, at(1, 0, 0), at(0, cos, sin)],
    ['X', BillboardMode.BM_X, at(0, H, H), at(-sin, cos * H, -cos * H)],
    ['Z', BillboardMode.BM_Z, at(0, 0, 1), at(0, 1, 0)],
    ['X and Y', 3, at(H, H, 0), at(-cos * H, cos * H, sin)],
    ['all', BillboardMode.BM_ALL, at(H, H, 0), at(-H, H, 0)],
    ['the default', undefined, at(H, H, 0), at(-H, H, 0)]
  ])('in the mode %s turn only the free axes, and write nothing back', async (_, billboardMode, forward, up) => {
    const { world, add, step, Transform } = await createStage()
    const sign = add({ position: at(11, 4.75, 8), rotation: turn('z', 30) }, { Billboard: { billboardMode } })
    await step(2)
    expect(axesOf(world.poseOf(sign))).toEqual(near({ forward, up }))
    expect([Transform.get(sign).rotation, world.state.timestamp(sign, 1)]).toEqual([turn('z', 30), 1])
  })

  it('face each viewer, and carry their children and colliders round', async () => {
    const { world, player, add, step } = await createStage()
    const sign = add({ position: at(8, 1.75, 12) }, { Billboard: {}, ...collider('plane') })
    const label = add({ position: at(0, 0, -1), parent: sign })
    const guest = world.join({ userId: '0xb', displayName: 'Bo', isGuest: true }, at(12, 0, 12))
    player.teleport(at(2, 0, 12))
    await step()
    expect([world.poseOf(label).position, world.poseOf(label, guest).position]).toEqual(
      near([at(7, 1.75, 12), at(9, 1.75, 12)])
    )
    expect(world.pick(at(2, 1.75, 12.3), at(1, 0, 0)).distance).toBeCloseTo(6)
  })

  it('face a target entity, and are off while it is missing', async () => {
    const { engine, world, add, step, Transform } = await createStage()
    const target = add({ position: at(9, 1, 4) })
    const sign = add({ position: at(4, 1, 4) }, { Billboard: { targetEntity: target } })
    const seen = []
    for (const change of [
      () => {},
      () => (Transform.getMutable(target).position.x = 1),
      () => engine.removeEntity(target)
    ]) {
      change()
      await step()
      seen.push(axesOf(world.poseOf(sign)).forward)
    }
    expect(seen).toEqual(near([at(-1, 0, 0), at(1, 0, 0), at(0, 0, 1)]))
  })
})

describe('attachments', () => {
  it('give each of the 26 anchors its own place on a body, mirrored left and right', async () => {
    const { world, add, step } = await createStage()
    const names = Object.keys(Anchor).filter((name) => name.startsWith('AAPT_'))
    const entities = names.map((name) => add({}, { AvatarAttach: { anchorPointId: Anchor[name] } }))
    await step()
    const place = (name) => world.positionOf(entities[names.indexOf(`AAPT_${name}`)])
    expect(new Set(entities.map((entity) => JSON.stringify(world.positionOf(entity)))).size).toBe(26)
    expect(place('POSITION')).toEqual(at(8, 0.8, 8))
    const heights = [
      'NAME_TAG',
      'HEAD',
      'NECK',
      'SPINE',
      'SPINE1',
      'SPINE2',
      'HIP',
      'LEFT_UP_LEG',
      'LEFT_LEG',
      'LEFT_FOOT',
      'LEFT_TOE_BASE'
    ].map((name) => place(name).y)
    expect(heights).toEqual(heights.toSorted((a, b) => b - a))
    for (const part of names.filter((name) => name.includes('RIGHT')).map((name) => name.slice(11))) {
      const right = place(`RIGHT_${part}`)
      expect([right.x > 8, place(`LEFT_${part}`)]).toEqual([true, near({ ...right, x: 16 - right.x })])
    }
  })

  it("replace the Transform's position, rotation and parent, and let a child add an offset", async () => {
    const { world, player, add, step } = await createStage()
    const pivot = add(
      { position: at(5, 5, 5), rotation: turn('x', 40), parent: add({ position: at(1, 1, 1) }) },
      { AvatarAttach: { anchorPointId: Anchor.AAPT_POSITION } }
    )
    const held = add({ position: at(0, 0.4, 1), parent: pivot })
    player.lookAt(at(20, 0, 8))
    await step()
    expect(world.poseOf(held)).toMatchObject(near({ position: at(9, 1.2, 8), rotation: turn('y', 90) }))
  })

  it('follow another player by address, and are off while that player is away', async () => {
    const { world, add, step } = await createStage()
    const hat = add({}, { AvatarAttach: { anchorPointId: Anchor.AAPT_POSITION, avatarId: '0xB' }, MeshRenderer: {} })
    await step()
    expect(world.isVisible(hat)).toBe(false)
    const guest = world.join({ userId: '0xb', displayName: 'Bo', isGuest: true }, at(3, 0, 3))
    await step()
    expect([world.isVisible(hat), world.positionOf(hat)]).toEqual([true, at(3, 0.8, 3)])
    world.players.leave(guest)
    await step()
    expect(world.isVisible(hat)).toBe(false)
  })
})

describe('bounds', () => {
  const layout = { scene: { base: '10,-5', parcels: ['10,-5', '11,-5', '10,-4'] } }

  it.each([
    ['inside, across two parcels', at(16, 1, 8), at(4, 1, 1), true],
    ['flush with the edge', at(0.5, 1, 0.5), at(1, 1, 1), true],
    ['underground', at(8, -500, 8), at(1, 1, 1), true],
    ['just under 20 × log2(4) m', at(8, 39.5, 8), at(1, 1, 1), true],
    ['over that height', at(8, 39.7, 8), at(1, 1, 1), false],
    ['overhanging the edge', at(0.3, 1, 8), at(1, 1, 1), false],
    ['reaching into the missing corner of an L', at(16, 1, 16), at(1, 1, 1), false],
    ['far too large', at(8, 1, 8), at(1e30, 1, 1e30), false]
  ])('judge a box %s', async (_, position, scale, isInside) => {
    const { world, diagnostics, add, step } = await createStage({ layout })
    const box = add({ position, scale }, { MeshRenderer: {} })
    await step()
    expect([world.isVisible(box), diagnostics.map(({ code }) => code)]).toEqual([
      isInside,
      isInside ? [] : ['out-of-bounds']
    ])
  })

  it('switch a stray collider off until it returns, and name it once', async () => {
    const { world, diagnostics, add, step, Transform } = await createStage()
    const crate = add({}, { ...collider(), Name: { value: 'crate' } })
    const hits = []
    for (const x of [4, 20, 4, 20]) {
      Transform.getMutable(crate).position = at(x, 1, 4)
      await step()
      hits.push(world.pick(at(x, 9, 4), at(0, -1, 0))?.entity)
    }
    expect(hits).toEqual([crate, undefined, crate, undefined])
    expect(diagnostics.map(({ message }) => message)).toEqual([
      expect.stringContaining(`"crate" (entity 512) has left the scene's parcels: it reaches from (19.5, 0.5, 3.5)`)
    ])
  })

  it('take another height, or none', async () => {
    for (const bounds of [{ height: 330 }, false]) {
      const { world, add, step } = await createStage({ bounds })
      const box = add({ position: at(8, 300, 8) }, { MeshRenderer: {} })
      await step()
      expect(world.isVisible(box)).toBe(true)
    }
  })
})
