// 150 signs get a new text and a new glow on every tick: the protobuf path.
import { engine, type Entity, Material, MeshRenderer, TextShape, Transform } from '@dcl/sdk/ecs'
import { Color3 } from '@dcl/sdk/math'

export function main() {
  const signs: Entity[] = []
  for (let i = 0; i < 150; i++) {
    const sign = engine.addEntity()
    Transform.create(sign, { position: { x: i % 15, y: Math.floor(i / 15), z: 1 } })
    MeshRenderer.setPlane(sign)
    TextShape.create(sign, { text: '', outlineWidth: 0.1 })
    signs.push(sign)
  }
  let seconds = 0
  engine.addSystem((dt) => {
    seconds += dt
    signs.forEach((sign, i) => {
      TextShape.getMutable(sign).text = `Gate ${i}: ${Math.round(9000 - seconds * 100)}`
      Material.setPbrMaterial(sign, {
        emissiveColor: Color3.create(1, (seconds + i / 150) % 1, 0),
        emissiveIntensity: 3
      })
    })
  })
}
