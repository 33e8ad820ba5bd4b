import { ColliderLayer, InputAction, InteractionType, PointerEventType } from '@diorama/ecs'
import { at, collider, createStage, near } from './harness.js'

const { IA_POINTER, IA_PRIMARY, IA_SECONDARY, IA_ANY } = InputAction
const { PET_UP, PET_DOWN, PET_HOVER_ENTER, PET_HOVER_LEAVE, PET_PROXIMITY_ENTER, PET_PROXIMITY_LEAVE } =
  PointerEventType
const listening = (...entries) => ({
  PointerEvents: {
    pointerEvents: entries.map(([eventType, eventInfo, interactionType]) => ({ eventType, eventInfo, interactionType }))
  }
})

async function pointerStage() {
  const stage = await createStage()
  let seen = 0
  /** Steps, and returns the new results of all entities as [entity, state, button]. */
  const results = async () => {
    await stage.step()
    const all = [...stage.engine.getEntitiesWith(stage.PointerEventsResult)].flatMap(([entity, set]) =>
      [...set].map((event) => ({ entity, ...event }))
    )
    const fresh = all.filter(({ timestamp }) => timestamp > seen).sort((a, b) => a.timestamp - b.timestamp)
    seen = fresh.at(-1)?.timestamp ?? seen
    return fresh.map(({ entity, state, button }) => [entity, state, button])
  }
  const tap = (button) => (stage.world.pointer.press(button), stage.world.pointer.release(button), results())
  /** A box at eye height, whose near face is 3.5 m ahead. */
  const addButton = (...entries) =>
    stage.add({ position: at(8, 1.75, 12) }, { ...collider(), ...listening(...entries) })
  return { ...stage, results, tap, addButton }
}

it('reports a press with its whole hit, stamped from 1', async () => {
  const { world, addButton, step, PointerEventsResult } = await pointerStage()
  const entity = addButton([PET_DOWN])
  await step()
  world.pointer.press(IA_PRIMARY)
  await step()
  const hit = {
    entityId: entity,
    position: at(8, 1.75, 11.5),
    globalOrigin: at(8, 1.75, 8),
    direction: at(0, 0, 1),
    normalHit: at(0, 0, -1),
    length: 3.5
  }
  expect([...PointerEventsResult.get(entity)]).toEqual([
    near({ button: IA_PRIMARY, state: PET_DOWN, timestamp: 1, tickNumber: 1, hit })
  ])
})

it('gives a button that the entity does not want to the root, and the release to whoever took the press', async () => {
  const { addButton, tap } = await pointerStage()
  const entity = addButton([PET_DOWN, { button: IA_PRIMARY }])
  expect(await tap(IA_SECONDARY)).toEqual([
    [0, PET_DOWN, IA_SECONDARY],
    [0, PET_UP, IA_SECONDARY]
  ])
  expect(await tap(IA_PRIMARY)).toEqual([
    [entity, PET_DOWN, IA_PRIMARY],
    [entity, PET_UP, IA_PRIMARY]
  ])
})

it('gives no global input outside the scene, and refuses IA_ANY', async () => {
  const { world, player, tap } = await pointerStage()
  player.teleport(at(30, 0, 8))
  expect(await tap(IA_POINTER)).toEqual([])
  expect(() => world.pointer.press(IA_ANY)).toThrow('IA_ANY is not a button')
})

it.each([
  ['a plain collider', undefined, false, false],
  ['a collider on the physics layer alone', ColliderLayer.CL_PHYSICS, false, true],
  ["a collider of the entity's child", undefined, true, false]
])('with %s in front, reaches the entity or not', async (_, layers, isChild, reaches) => {
  const { add, addButton, tap } = await pointerStage()
  const entity = addButton([PET_DOWN])
  add(isChild ? { position: at(0, 0, -2), parent: entity } : { position: at(8, 1.75, 10) }, collider('box', layers))
  expect((await tap(IA_POINTER))[0][0]).toBe(reaches ? entity : 0)
})

// The hit is 3.5 m from the head and the camera, and 3.9 m from the feet.
it.each([
  [{}, true],
  [{ maxDistance: 3.49 }, false],
  [{ maxDistance: 3.51 }, true],
  [{ maxDistance: 1, maxPlayerDistance: 4 }, true],
  [{ maxCameraDistance: 3.4 }, false],
  [{ maxCameraDistance: 3.6, maxDistance: 1 }, true]
])('with the ranges %j, is in reach or not', async (info, reaches) => {
  const { addButton, tap } = await pointerStage()
  const entity = addButton([PET_DOWN, info])
  expect((await tap(IA_POINTER))[0][0]).toBe(reaches ? entity : 0)
})

it('reports a hover once as it begins and ends, by looking away or by going out of range', async () => {
  const { player, addButton, results } = await pointerStage()
  const entity = addButton([PET_HOVER_ENTER], [PET_HOVER_LEAVE])
  const [enter, leave] = [PET_HOVER_ENTER, PET_HOVER_LEAVE].map((state) => [[entity, state, IA_POINTER]])
  expect([await results(), await results()]).toEqual([enter, []])
  player.lookAt(at(0, 1.75, 8))
  expect(await results()).toEqual(leave)
  player.lookAt(at(8, 1.75, 12))
  expect(await results()).toEqual(enter)
  player.teleport(at(8, 0, 1))
  expect(await results()).toEqual(leave)
})

it('reports proximity wherever the player looks, and gives a press to the highest priority, then the nearest', async () => {
  const { engine, player, add, results, tap } = await pointerStage()
  const entry = (type, more) => [type, { maxDistance: 3, ...more }, InteractionType.PROXIMITY]
  const far = add(
    { position: at(8, 0, 5.5) },
    listening(entry(PET_DOWN), entry(PET_PROXIMITY_ENTER), entry(PET_PROXIMITY_LEAVE))
  )
  const close = add({ position: at(8, 0, 7) }, listening(entry(PET_DOWN)))
  const urgent = add({ position: at(6, 0, 8) }, listening(entry(PET_DOWN, { priority: 1 })))
  expect(await results()).toEqual([[far, PET_PROXIMITY_ENTER, IA_POINTER]])
  expect((await tap(IA_PRIMARY))[0][0]).toBe(urgent)
  engine.removeEntity(urgent)
  expect((await tap(IA_PRIMARY))[0][0]).toBe(close)
  player.teleport(at(8, 0, 8.6))
  expect(await results()).toEqual([[far, PET_PROXIMITY_LEAVE, IA_POINTER]])
})

it('points from a virtual camera while the scene has chosen one', async () => {
  const { world, add, addButton, step, tap, MainCamera, CameraMode, Transform } = await pointerStage()
  const entity = addButton([PET_DOWN])
  const camera = add({ position: at(2, 1.75, 12) }, { VirtualCamera: { lookAtEntity: entity } })
  MainCamera.create(2, { virtualCameraEntity: camera })
  expect((await tap(IA_POINTER))[0][0]).toBe(entity)
  expect([Transform.get(2).position, CameraMode.get(2).mode, world.pointer.hovered.hit.length]).toEqual(
    near([at(2, 1.75, 12), 2, 5.5])
  )
  MainCamera.deleteFrom(2)
  await step()
  expect([Transform.get(2).position, CameraMode.get(2).mode]).toEqual([at(8, 1.75, 8), 0])
})
