import { AvatarModifierType, CameraType, EmoteState } from '@diorama/ecs'
import { CAMERA, PLAYER } from '@diorama/world'
import { gltf } from '../../../test/support/models.js'
import { at, collider, createStage, near, turn } from './harness.js'

describe('a push', () => {
  it('slides a player by the impulse over the drag, once for each event', async () => {
    const { PhysicsCombinedImpulse: Impulse, step, player } = await createStage()
    await step(2)
    Impulse.create(PLAYER, { vector: at(11, 0, 0), eventId: 1 })
    await step(60)
    // With a drag of 5.5 on the ground, each of 30 steps in a second keeps 1 - 5.5 / 30 of the speed.
    const metres = (11 / 5.5) * (1 - 5.5 / 30)
    expect(player.position).toEqual(near(at(8 + metres, 0, 8), 2))
    Impulse.createOrReplace(PLAYER, { vector: at(12, 0, 0), eventId: 1 })
    await step(10)
    expect(player.position.x).toEqual(near(8 + metres, 2))
  })

  it('throws a player up and lets them land, but not through a wall or a ceiling', async () => {
    const { PhysicsCombinedImpulse: Impulse, step, player, add } = await createStage()
    add({ position: at(8, 4.5, 8), scale: at(8, 1, 8) }, collider())
    add({ position: at(10.5, 2, 8), scale: at(1, 4, 8) }, collider())
    await step(2)
    Impulse.create(PLAYER, { vector: at(30, 30, 0), eventId: 1 })
    const heights = []
    for (let i = 0; i < 60; i++) heights.push((await step(), player.position.y))
    expect([Math.max(...heights), player.position]).toEqual(near([2.2, at(9.7, 0, 8)], 1))
  })

  it.each([
    [at(0, 9, 0), 0],
    [at(0, 11.8, 0), 1],
    [at(NaN, 20, 0), 0]
  ])('of the force %j lifts a player by %d m in a second', async (vector, metres) => {
    const { PhysicsCombinedForce, step, player } = await createStage()
    await step(2)
    PhysicsCombinedForce.create(PLAYER, { vector })
    await step(30)
    expect(player.position).toEqual(near(at(8, metres, 8), 2))
  })

  it('stays within numbers, however strong', async () => {
    const { PhysicsCombinedForce, step, player } = await createStage({ bounds: false })
    PhysicsCombinedForce.create(PLAYER, { vector: at(3e38, 3e38, 0) })
    await step(30)
    expect(player.position.x).toBeLessThan(60)
    expect(player.position.y).toBeLessThan(60)
  })

  it('does nothing to a player outside the scene', async () => {
    const { PhysicsCombinedForce, step, player } = await createStage()
    player.teleport(at(20, 0, 8))
    PhysicsCombinedForce.create(PLAYER, { vector: at(50, 0, 0) })
    await step(10)
    expect(player.position).toEqual(at(20, 0, 8))
  })
})

describe('the camera', () => {
  it('takes the mode of the area entered last, whose scale does not count, and then the chosen one again', async () => {
    const { add, step, player, CameraMode, world } = await createStage()
    const area = (mode, size) => ({ CameraModeArea: { area: size, mode } })
    add({ position: at(4, 1, 8), scale: at(9, 9, 9) }, area(CameraType.CT_FIRST_PERSON, at(1, 2, 1)))
    add({ position: at(4, 1, 8), rotation: turn('y', 90) }, area(CameraType.CT_THIRD_PERSON, at(1, 2, 4)))
    const modeAt = async (x) => (player.teleport(at(x, 0, 8)), await step(), CameraMode.get(CAMERA).mode)
    expect([await modeAt(8), await modeAt(6)]).toEqual([CameraType.CT_FIRST_PERSON, CameraType.CT_THIRD_PERSON])
    expect(world.camera.position.z).toBeLessThan(5)
    expect([await modeAt(4), await modeAt(6), await modeAt(8)]).toEqual([0, 1, 0])
  })

  it.each([[{ $case: 'time', time: 1 }], [{ $case: 'speed', speed: 4 }]])(
    'goes to a virtual one and back by %j',
    async (transitionMode) => {
      const { add, step, MainCamera, Transform } = await createStage()
      const virtualCameraEntity = add(
        { position: at(12, 1.75, 8) },
        { VirtualCamera: { defaultTransition: { transitionMode } } }
      )
      const xAfter = async (steps) => (await step(steps), Transform.get(CAMERA).position.x)
      MainCamera.createOrReplace(CAMERA, { virtualCameraEntity })
      expect([await xAfter(1), await xAfter(15), await xAfter(15)]).toEqual(near([8, 10, 12]))
      MainCamera.createOrReplace(CAMERA, {})
      expect([await xAfter(16), await xAfter(15)]).toEqual(near([10, 8]))
    }
  )
})

it('changes the avatars inside a modifier area, but not those that it excludes', async () => {
  const { add, step, world, player } = await createStage()
  const { AMT_HIDE_AVATARS, AMT_HIDE_NAMETAGS } = AvatarModifierType
  const area = (modifiers, excludeIds = []) => ({ AvatarModifierArea: { area: at(2, 4, 2), modifiers, excludeIds } })
  add({ position: at(8, 1, 8) }, area([AMT_HIDE_AVATARS], ['0xA']))
  add({ position: at(2, 1, 2) }, area([AMT_HIDE_NAMETAGS]))
  const [hidden, nameless] = [at(8, 0, 8), at(2, 0, 2)].map((place, i) =>
    world.join({ userId: `0x${i}`, displayName: '', isGuest: true }, place)
  )
  await step()
  expect([player, hidden, nameless].map((each) => world.appearanceOf(each))).toEqual([
    { isShown: true, hasNameTag: true, hasPassport: true },
    { isShown: false, hasNameTag: false, hasPassport: false },
    { isShown: true, hasNameTag: false, hasPassport: true }
  ])
})

describe('an emote', () => {
  const { ES_STARTED, ES_FINISHED, ES_INTERRUPTED } = EmoteState
  const file = gltf([{ name: 'Hips' }], { clips: [['bow', [0, 'scale', [0, 0.5], [1, 1, 1, 1, 1, 1]]]] })

  it.each([
    [{ name: 'bow_emote.glb' }, 16, false, [ES_STARTED, ES_FINISHED]],
    [{ name: 'bow_emote.glb' }, 15, false, [ES_STARTED]],
    [{ name: 'bow_emote.glb', loop: true }, 60, false, [ES_STARTED]],
    [{ name: 'wave' }, 5, true, [ES_STARTED, ES_INTERRUPTED]],
    [{ name: 'wave', mask: 0 }, 5, true, [ES_STARTED]],
    [{ name: 'gone_emote.glb' }, 5, false, []]
  ])('%j is reported over %d steps, walking: %s', async (emote, steps, walks, states) => {
    const readFile = async (path) => (path === 'bow_emote.glb' ? file : undefined)
    const { world, player, step, AvatarEmoteCommand } = await createStage({ files: { readFile } })
    world.emotes.play(player, emote)
    if (walks) player.walkTo(at(1, 0, 1))
    await step(steps)
    expect([...AvatarEmoteCommand.get(PLAYER)].map(({ state }) => state)).toEqual(states)
    expect(world.emotes.of(player)).toBe(states.length === 1 ? emote.name : undefined)
  })
})

it("writes an attached entity's place back, keeps its scale, and does so again after the scene has written", async () => {
  const { add, step, Transform } = await createStage()
  const hat = add({ scale: at(2, 2, 2) }, { AvatarAttach: { anchorPointId: 4 } })
  await step()
  Transform.getMutable(hat).position.y = 9
  await step()
  expect(Transform.get(hat)).toMatchObject(near({ position: at(0, 1.68, 0), scale: at(2, 2, 2) }))
})

it.each([
  [{ name: 'tower.dcl.eth' }, true],
  [undefined, false]
])('lets a scene of the World %j be 300 m high: %s', async (worldConfiguration, isOn) => {
  const layout = { scene: { base: '0,0', parcels: ['0,0'] }, worldConfiguration }
  const { add, step, world } = await createStage({ layout })
  const [high, higher] = [300, 331].map((y) => add({ position: at(8, y, 8) }, collider()))
  await step()
  expect([world.isOn(high), world.isOn(higher)]).toEqual([isOn, false])
})

it("keeps the view level for a spawn point's target that is straight below the eyes", async () => {
  const spawnPoints = [{ position: at(8, 0, 8), cameraTarget: at(8, 1, 8) }]
  const { player } = await createStage({ layout: { scene: { base: '0,0', parcels: ['0,0'] }, spawnPoints } })
  expect(player.view.pitch).toBe(0)
})
