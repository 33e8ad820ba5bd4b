import {
  ColliderLayer,
  engine,
  InputAction,
  MeshCollider,
  MeshRenderer,
  Name,
  pointerEventsSystem,
  TextShape,
  Transform,
  TriggerArea,
  triggerAreaEventsSystem
} from '@dcl/sdk/ecs'
import { Vector3 } from '@dcl/sdk/math'
import { rollBalls, Rolling } from './rolling'

const BALL_LAYER = ColliderLayer.CL_CUSTOM1
const SPOT = Vector3.create(8, 0.25, 5)
const KICK_SPEED = 20

export function main() {
  const ball = engine.addEntity()
  Name.create(ball, { value: 'ball' })
  Transform.create(ball, { position: Vector3.clone(SPOT), scale: Vector3.create(0.5, 0.5, 0.5) })
  MeshRenderer.setSphere(ball)
  const makeSolid = () => MeshCollider.setSphere(ball, [BALL_LAYER, ColliderLayer.CL_POINTER])
  makeSolid()
  pointerEventsSystem.onPointerDown(
    { entity: ball, opts: { button: InputAction.IA_POINTER, hoverText: 'Kick', maxDistance: 4 } },
    ({ hit }) => {
      const along = Vector3.normalize({ ...hit!.direction!, y: 0 })
      Rolling.createOrReplace(ball, { velocity: Vector3.scale(along, KICK_SPEED) })
    }
  )

  const board = engine.addEntity()
  Transform.create(board, { position: Vector3.create(8, 3, 13) })
  TextShape.create(board, { text: 'Goals: 0' })

  for (const x of [6.5, 9.5]) {
    const post = engine.addEntity()
    Transform.create(post, { position: Vector3.create(x, 1, 12), scale: Vector3.create(0.1, 2, 0.1) })
    MeshRenderer.setCylinder(post)
  }

  // The line is far thinner than the ball's stride in one tick, and senses only what is on the ball's layer.
  const line = engine.addEntity()
  Transform.create(line, { position: Vector3.create(8, 1, 12), scale: Vector3.create(3, 2, 0.02) })
  TriggerArea.setBox(line, BALL_LAYER)
  let goals = 0
  triggerAreaEventsSystem.onTriggerEnter(line, () => {
    // The Bevy explorer also reports an entry as the scene starts, when the ball lies still.
    if (!Rolling.has(ball)) return
    TextShape.getMutable(board).text = `Goals: ${++goals}`
    Rolling.deleteFrom(ball)
    // Carried back with its collider, the ball would cross the line again.
    MeshCollider.deleteFrom(ball)
    Transform.getMutable(ball).position = Vector3.clone(SPOT)
    setTimeout(makeSolid, 500)
  })

  engine.addSystem(rollBalls)
}
