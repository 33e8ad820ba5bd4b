// The smallest interactive scene: one thing to click. It shows what every scene pays.
import {
  engine,
  InputAction,
  MeshCollider,
  MeshRenderer,
  pointerEventsSystem,
  Transform,
  VisibilityComponent
} from '@dcl/sdk/ecs'
import { Vector3 } from '@dcl/sdk/math'

export function main() {
  const lamp = engine.addEntity()
  Transform.create(lamp, { position: Vector3.create(4, 2, 4) })
  MeshRenderer.setSphere(lamp)
  MeshCollider.setSphere(lamp)
  let lit = true
  pointerEventsSystem.onPointerDown(
    { entity: lamp, opts: { button: InputAction.IA_PRIMARY, hoverText: 'Switch' } },
    () => {
      VisibilityComponent.createOrReplace(lamp, { visible: (lit = !lit) })
    }
  )
}
