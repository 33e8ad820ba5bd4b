import { engine, Schemas, Transform } from '@dcl/sdk/ecs'
import { Vector3 } from '@dcl/sdk/math'

export const Rolling = engine.defineComponent('goal::Rolling', { velocity: Schemas.Vector3 })

/** In metres per second, each second. */
const FRICTION = 20

export function rollBalls(dt: number) {
  for (const [ball, { velocity }] of engine.getEntitiesWith(Rolling, Transform)) {
    const transform = Transform.getMutable(ball)
    transform.position = Vector3.add(transform.position, Vector3.scale(velocity, dt))
    const speed = Vector3.length(velocity) - FRICTION * dt
    if (speed > 0) Rolling.getMutable(ball).velocity = Vector3.scale(Vector3.normalize(velocity), speed)
    else Rolling.deleteFrom(ball)
  }
}
