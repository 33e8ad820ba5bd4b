import { InputAction, PointerEventsResult, PointerEventType } from '@dcl/sdk/ecs'
import { loadScene } from 'diorama-sdk/test'

it('scores each shot by where the ray lands', async () => {
  const scene = await loadScene('.', { explorer: 'desktop' })
  for (const x of [8.1, 8.5, 11]) {
    await scene.player.lookAt({ x, y: 2, z: 12 })
    await scene.player.tap(InputAction.IA_POINTER)
  }
  expect(scene.logs.map(({ text }) => text)).toEqual(['5 points from 10 m', '3 points from 10 m'])
})

it('gets the whole hit', async () => {
  const scene = await loadScene('.', { explorer: 'desktop' })
  const target = scene.find({ name: 'target' })
  await scene.player.click(target)
  const [press] = target.get(PointerEventsResult)
  expect(press).toMatchObject({
    state: PointerEventType.PET_DOWN,
    hit: { entityId: target.id, globalOrigin: { x: 8, y: 1.75, z: 2 }, normalHit: { x: 0, y: 0, z: -1 } }
  })
  expect(press.hit?.length).toBeCloseTo(Math.hypot(10, 0.25), 3)
})
