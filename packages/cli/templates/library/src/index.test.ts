import { engine, type Entity, Transform } from '@dcl/sdk/ecs'
import { Quaternion } from '@dcl/sdk/math'
import { attachEngine } from 'diorama-sdk/test'
import { spin, stopSpinning } from './index'

const degreesOf = (entity: Entity) => Quaternion.toEulerAngles(Transform.get(entity).rotation).y

async function startSpinning(degreesPerSecond: number) {
  const scene = await attachEngine(engine, { explorer: 'desktop' })
  const entity = engine.addEntity()
  Transform.create(entity)
  spin(entity, degreesPerSecond)
  return { scene, entity }
}

it('turns an entity at the given speed', async () => {
  const { scene, entity } = await startSpinning(45)
  await scene.advance({ seconds: 1 })
  expect(degreesOf(entity)).toBeCloseTo(45)
})

it('leaves an entity as it is once it has been stopped', async () => {
  const { scene, entity } = await startSpinning(30)
  await scene.advance({ seconds: 1 })
  stopSpinning(entity)
  await scene.advance({ seconds: 1 })
  expect(degreesOf(entity)).toBeCloseTo(30)
})
