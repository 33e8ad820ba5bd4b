// A game among peers: each player runs this code, and the ball that they share moves for all of them.
import { engine, Material, MeshCollider, MeshRenderer, Name, pointerEventsSystem, Transform } from '@dcl/sdk/ecs'
import { Color4, Vector3 } from '@dcl/sdk/math'
import { syncEntity } from '@dcl/sdk/network'

/** Every player makes the ball, and this id tells them that it is the same one. */
const BALL_ID = 1

export function main() {
  const ball = engine.addEntity()
  Name.create(ball, { value: 'ball' })
  Transform.create(ball, { position: Vector3.create(6, 0.5, 8) })
  MeshRenderer.setSphere(ball)
  MeshCollider.setSphere(ball)
  Material.setPbrMaterial(ball, { albedoColor: Color4.Yellow() })
  syncEntity(ball, [Transform.componentId], BALL_ID)

  pointerEventsSystem.onPointerDown({ entity: ball, opts: { hoverText: 'Pass' } }, () => {
    const { position } = Transform.getMutable(ball)
    position.x = 16 - position.x
  })
}
