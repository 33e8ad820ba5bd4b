/** How players and moving things affect each other. */
import { at, collider, createStage, near } from './harness.js'

const CUSTOM = 256
const area = { TriggerArea: { collisionMask: CUSTOM } }

it.each([
  ['attached to', {}, { AvatarAttach: { anchorPointId: 3 } }],
  ['parented to', { parent: 1, position: at(0, 1, 0) }, {}]
])('does not sweep what is %s a player who teleports', async (_, transform, others) => {
  const stage = await createStage()
  const gate = stage.add({ position: at(8, 1, 11), scale: at(3, 3, 1) }, area)
  stage.add(transform, { ...collider('sphere', CUSTOM), ...others })
  await stage.step(2)
  stage.player.teleport(at(8, 0, 14))
  await stage.step(2)
  expect(stage.TriggerAreaResult.get(gate).size).toBe(0)
})

it('does not sweep an item from where it lay to the hand that picks it up', async () => {
  const stage = await createStage()
  const gate = stage.add({ position: at(8, 1, 11), scale: at(3, 3, 1) }, area)
  const item = stage.add({ position: at(8, 1, 14) }, collider('sphere', CUSTOM))
  await stage.step(2)
  stage.AvatarAttach.create(item, { anchorPointId: 3 })
  await stage.step(2)
  expect(stage.TriggerAreaResult.get(gate).size).toBe(0)
})

it('lifts a player who starts inside a floor', async () => {
  const stage = await createStage()
  stage.add({ position: at(8, 0, 8), scale: at(16, 1, 16) }, collider())
  await stage.step(3)
  expect(stage.player.position).toEqual(near(at(8, 0.5, 8)))
})

it.each([
  ['shrinks', (transform, step) => (transform.scale = at(6 - step / 2, 0.2, 6 - step / 2))],
  ['is put elsewhere', (transform) => (transform.position = at(4, 10, 12))]
])('drops a player whose platform %s', async (_, change) => {
  const stage = await createStage()
  const platform = stage.add({ position: at(8, 3, 8), scale: at(6, 0.2, 6) }, collider())
  stage.player.teleport(at(10.5, 3.1, 8))
  await stage.step(3)
  for (let step = 1; step <= 10; step++) {
    change(stage.Transform.getMutable(platform), step)
    await stage.step()
  }
  await stage.step(40)
  expect(stage.player.position).toEqual(near(at(10.5, 0, 8), 1))
})

it.each([0.1, 0.42, 1.25])('lets a thin wall that moves %d m a step push a player', async (stride) => {
  const stage = await createStage()
  const wall = stage.add({ position: at(2, 1, 8), scale: at(0.2, 2, 2) }, collider())
  for (let x = 2; x < 12 + stride; x += stride) {
    stage.Transform.getMutable(wall).position.x = Math.min(x, 12)
    await stage.step()
  }
  expect(stage.player.position).toEqual(near(at(12.4, 0, 8), 1))
})
