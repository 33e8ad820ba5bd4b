// 800 birds steer round a point: a custom component and a Transform change for each, on every tick.
import { engine, MeshRenderer, Schemas, Transform } from '@dcl/sdk/ecs'

const Bird = engine.defineComponent('bench::Bird', { velocity: Schemas.Vector3 })

export function main() {
  for (let i = 0; i < 800; i++) {
    const bird = engine.addEntity()
    Transform.create(bird, { position: { x: i % 16, y: 4 + (i % 5), z: (i * 7) % 16 } })
    Bird.create(bird, { velocity: { x: Math.sin(i), y: 0, z: Math.cos(i) } })
    MeshRenderer.setPlane(bird)
  }
  engine.addSystem((dt) => {
    for (const [bird] of engine.getEntitiesWith(Bird, Transform)) {
      const { position } = Transform.getMutable(bird)
      const { velocity } = Bird.getMutable(bird)
      position.x += (velocity.x += (8 - position.x) * dt) * dt
      position.z += (velocity.z += (8 - position.z) * dt) * dt
    }
  })
}
