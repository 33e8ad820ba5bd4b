import {
  engine,
  InputAction,
  MeshCollider,
  MeshRenderer,
  Name,
  PointerEvents,
  PointerEventsResult,
  PointerEventType,
  Transform
} from '@dcl/sdk/ecs'
import { Vector3 } from '@dcl/sdk/math'

const CENTER = Vector3.create(8, 2, 12)
const RING_METRES = 0.2

export function main() {
  const target = engine.addEntity()
  Name.create(target, { value: 'target' })
  Transform.create(target, { position: CENTER, scale: Vector3.create(2, 2, 1) })
  MeshRenderer.setPlane(target)
  MeshCollider.setPlane(target)
  PointerEvents.create(target, {
    pointerEvents: [
      {
        eventType: PointerEventType.PET_DOWN,
        eventInfo: { button: InputAction.IA_POINTER, hoverText: 'Shoot', maxDistance: 15 }
      }
    ]
  })

  // The results are a history, so the system remembers how far it has read.
  let readUpTo = 0
  engine.addSystem(function scoreShots() {
    for (const { timestamp, state, hit } of PointerEventsResult.getOrNull(target)?.commands ?? []) {
      if (timestamp <= readUpTo) continue
      readUpTo = timestamp
      if (state !== PointerEventType.PET_DOWN || !hit?.position) continue
      const points = Math.max(0, 5 - Math.floor(Vector3.distance(hit.position, CENTER) / RING_METRES))
      console.log(`${points} points from ${Math.round(hit.length)} m`)
    }
  })
}
