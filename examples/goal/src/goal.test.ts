import { TextShape } from '@dcl/sdk/ecs'
import { loadScene } from 'diorama-sdk/test'
import { Rolling } from './rolling'

it('counts each straight kick once, and puts the ball back', async () => {
  const scene = await loadScene('.', { explorer: 'desktop' })
  const ball = scene.find({ name: 'ball' })
  for (const text of ['Goals: 1', 'Goals: 2']) {
    await scene.player.click(ball)
    await scene.advance({ seconds: 2 })
    expect(scene.find({ component: TextShape })).toHaveComponent(TextShape, { text })
    expect(ball).toBeAt({ x: 8, y: 0.25, z: 5 })
  }
})

it('counts neither a wide shot nor a player on the line', async () => {
  const scene = await loadScene('.', { explorer: 'desktop' })
  const ball = scene.find({ text: 'Kick' })
  await scene.player.walkTo({ x: 7, y: 0, z: 3 })
  await scene.player.click(ball)
  await scene.advanceUntil(() => !ball.has(Rolling))
  await scene.player.walkTo({ x: 8, y: 0, z: 14 })
  expect(scene.find({ text: /^Goals/ }).get(TextShape).text).toBe('Goals: 0')
})
