import { loadScene } from 'diorama-sdk/test'

it('lifts the cube after a click', async () => {
  const scene = await loadScene('.', { explorer: 'desktop' })
  const cube = scene.find({ name: 'cube' })
  await scene.player.click(cube)
  await scene.advance({ seconds: 1 })
  expect(cube).toBeAt({ x: 8, y: 3, z: 8 })
})
