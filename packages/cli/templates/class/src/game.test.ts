import { loadScene } from 'diorama-sdk/test'

it('spins the cube after a click', async () => {
  const scene = await loadScene('.', { explorer: 'desktop' })
  const cube = scene.find({ name: 'cube' })
  const before = cube.rotation
  await scene.player.click(cube)
  await scene.advance({ seconds: 1 })
  expect(cube.rotation).not.toEqual(before)
})
