// 200 synced karts, which all drive on every tick and count their laps.
import { engine, Schemas, Transform } from '@dcl/sdk/ecs'
import { syncEntity } from '@dcl/sdk/network'

const Laps = engine.defineComponent('race::Laps', { count: Schemas.Int })

export function main() {
  const karts = Array.from({ length: 200 }, (_, i) => {
    const kart = engine.addEntity()
    Transform.create(kart, { position: { x: i % 16, y: 0, z: i / 13 } })
    Laps.create(kart)
    syncEntity(kart, [Transform.componentId, Laps.componentId], i)
    return kart
  })
  engine.addSystem((dt) => {
    for (const kart of karts) {
      const { position } = Transform.getMutable(kart)
      position.x += 8 * dt
      if (position.x < 16) continue
      position.x -= 16
      Laps.getMutable(kart).count++
    }
  })
}
