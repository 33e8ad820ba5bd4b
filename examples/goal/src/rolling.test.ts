import { engine, Transform } from '@dcl/sdk/ecs'
import { attachEngine } from 'diorama-sdk/test'
import { rollBalls, Rolling } from './rolling'

it('stops a ball within the distance that friction allows', async () => {
  const ball = engine.addEntity()
  Transform.create(ball)
  Rolling.create(ball, { velocity: { x: 2, y: 0, z: 0 } })
  engine.addSystem(rollBalls)

  const scene = await attachEngine(engine)
  await scene.advance({ seconds: 1 })
  // Three ticks, at 2, 4/3 and 2/3 metres a second.
  expect(scene.entity(ball)).toBeAt({ x: 4 / 30, y: 0, z: 0 })
  expect(scene.entity(ball)).not.toHaveComponent(Rolling)
})
