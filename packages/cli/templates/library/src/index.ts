import { engine, type Entity, Schemas, Transform } from '@dcl/sdk/ecs'
import { Quaternion } from '@dcl/sdk/math'

/** Marks an entity that turns. The name starts with the library's, so that it differs from those of any scene. */
export const Spinner = engine.defineComponent('my-library::Spinner', { degreesPerSecond: Schemas.Float })

/** Turns an entity about its vertical axis, until `stopSpinning` is called. */
export function spin(entity: Entity, degreesPerSecond = 90) {
  Spinner.createOrReplace(entity, { degreesPerSecond })
}

export function stopSpinning(entity: Entity) {
  Spinner.deleteFrom(entity)
}

engine.addSystem(function turnSpinners(dt) {
  for (const [entity, { degreesPerSecond }] of engine.getEntitiesWith(Spinner, Transform)) {
    const transform = Transform.getMutable(entity)
    const turn = Quaternion.fromEulerDegrees(0, degreesPerSecond * dt, 0)
    transform.rotation = Quaternion.multiply(transform.rotation, turn)
  }
})
