import { Quaternion } from '@dcl/sdk/math'
import { loadScene } from 'diorama-sdk/test'

it('spins a wheel faster with each click, and leaves the other alone', async () => {
  const scene = await loadScene('.', { explorer: 'desktop' })
  const [left, right] = ['left wheel', 'right wheel'].map((name) => scene.find({ name }))
  async function degreesInHalfASecond(wheel) {
    const before = wheel.rotation
    await scene.advance({ seconds: 0.5 })
    return Math.round(Quaternion.angle(before, wheel.rotation))
  }
  expect(await degreesInHalfASecond(left)).toBe(0)
  await scene.player.click(left)
  expect(await degreesInHalfASecond(left)).toBe(30)
  await scene.player.click(left)
  expect(await degreesInHalfASecond(left)).toBe(60)
  expect(await degreesInHalfASecond(right)).toBe(0)
})
