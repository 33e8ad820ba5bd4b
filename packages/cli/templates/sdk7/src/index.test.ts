import { loadScene } from 'diorama-sdk/test'

it('lifts the cube by a metre when it is clicked', async () => {
  const scene = await loadScene('.', { explorer: 'desktop' })
  const cube = scene.find({ name: 'cube' })
  await scene.player.click(cube)
  expect(cube).toBeAt({ x: 8, y: 2, z: 8 })
})
