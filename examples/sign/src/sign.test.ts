import { Transform } from '@dcl/sdk/ecs'
import { loadScene } from 'diorama-sdk/test'

it('keeps its words toward the player, upright, without changing its Transform', async () => {
  const scene = await loadScene('.', { explorer: 'desktop' })
  const sign = scene.find({ name: 'sign' })
  await scene.player.walkTo({ x: 2, y: 0, z: 8 })

  expect(sign).toFace({ x: 16, y: 3, z: 8 })
  expect(scene.find({ text: 'Market today' })).toBeAt({ x: 7.9, y: 3, z: 8 })
  expect(sign.get(Transform).rotation).toStrictEqual({ x: 0, y: 0, z: 0, w: 1 })
})

it('faces each player on their own screen', async () => {
  const scene = await loadScene('.', { explorer: 'desktop' })
  const guest = await scene.join({ position: { x: 8, y: 0, z: 14 } })
  const words = scene.find({ name: 'words' })
  expect(words.pose().position.z).toBeCloseTo(7.9)
  expect(words.pose(guest).position.z).toBeCloseTo(8.1)
})

it('is a board with words on it', async () => {
  expect(await loadScene('.', { explorer: 'desktop' })).toMatchSnapshot()
})
