import { Quaternion } from '@dcl/sdk/math'
import { loadScene } from 'diorama-sdk/test'

it('changes the colour of the whole plinth, whichever part is clicked', async () => {
  const scene = await loadScene('.', { explorer: 'desktop' })
  const parts = scene.findAll({ name: 'plinth' })
  expect(parts).toHaveLength(2)
  const paintedWith = (red: number) => ({ material: { pbr: { albedoColor: { r: red / 255 } } } })
  for (const [part, red] of [
    [parts[0], 0xd1],
    [parts[1], 0x00]
  ] as const) {
    await scene.player.click(part)
    await scene.advance({ seconds: 0.5 })
    for (const each of parts) expect(each).toHaveComponent('Material', paintedWith(red))
  }
})

it('turns the crystal smoothly', async () => {
  const scene = await loadScene('.', { explorer: 'desktop' })
  const crystal = scene.find({ name: 'crystal' })
  await scene.advance({ seconds: 1.2 })
  const before = crystal.rotation
  await scene.advance({ ticks: 3 })
  expect(Quaternion.angle(before, crystal.rotation)).toBeCloseTo(6, 0)
})

it('turns the ring as the player walks', async () => {
  const scene = await loadScene('.', { explorer: 'desktop' })
  await scene.player.walkTo({ x: 12.5, y: 0, z: 3 })
  await scene.advance({ seconds: 0.5 })
  expect(scene.find({ name: 'ring' })).toFace({ x: 16, y: 3.4, z: 8 })
})
