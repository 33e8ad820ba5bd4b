// 400 still houses of five parts each, with a door to click and a porch that senses. Only a windmill turns.
import {
  engine,
  GltfContainer,
  MeshCollider,
  pointerEventsSystem,
  Transform,
  TriggerArea,
  triggerAreaEventsSystem
} from '@dcl/sdk/ecs'
import { Quaternion, Vector3 } from '@dcl/sdk/math'

export function main() {
  for (let i = 0; i < 400; i++) {
    const house = engine.addEntity()
    Transform.create(house, { position: Vector3.create((i % 20) * 8, 0, Math.floor(i / 20) * 8) })
    const [door, porch] = ['door', 'porch', 'roof', 'walls'].map((name, level) => {
      const part = engine.addEntity()
      Transform.create(part, { parent: house, position: Vector3.create(0, level, 0) })
      GltfContainer.create(part, { src: `models/${name}.glb` })
      return part
    })
    MeshCollider.setBox(door)
    pointerEventsSystem.onPointerDown({ entity: door, opts: { hoverText: 'Knock' } }, () =>
      console.log('Nobody is in.')
    )
    TriggerArea.setBox(porch)
    triggerAreaEventsSystem.onTriggerEnter(porch, () => console.log('The boards creak.'))
  }
  const sails = engine.addEntity()
  let degrees = 0
  engine.addSystem((dt) =>
    Transform.createOrReplace(sails, { rotation: Quaternion.fromEulerDegrees(0, 0, (degrees += 40 * dt)) })
  )
}
