// 40 drops appear on every tick and are removed eight ticks later.
import { Billboard, engine, MeshRenderer, Schemas, Transform } from '@dcl/sdk/ecs'

const Drop = engine.defineComponent('bench::Drop', { lastTick: Schemas.Int })

export function main() {
  let tick = 0
  engine.addSystem(() => {
    tick++
    for (const [drop, { lastTick }] of engine.getEntitiesWith(Drop)) if (lastTick < tick) engine.removeEntity(drop)
    for (let i = 0; i < 40; i++) {
      const drop = engine.addEntity()
      Drop.create(drop, { lastTick: tick + 7 })
      Transform.create(drop, { position: { x: 8 + Math.sin(i), y: tick % 8, z: 8 + Math.cos(i) } })
      MeshRenderer.setPlane(drop)
      Billboard.create(drop, {})
    }
  })
}
