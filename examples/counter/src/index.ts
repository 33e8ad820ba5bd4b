import {
  engine,
  Material,
  MeshCollider,
  MeshRenderer,
  Name,
  pointerEventsSystem,
  Schemas,
  TextShape,
  Transform
} from '@dcl/sdk/ecs'
import { Color4, Vector3 } from '@dcl/sdk/math'
import { isServer, registerMessages, syncEntity } from '@dcl/sdk/network'

// With "serverStrict" in scene.json, and no validator, only the server can change it.
const Count = engine.defineComponent('counter::Count', { value: Schemas.Int, lastPlayer: Schemas.String })

const room = registerMessages({ press: Schemas.Map({}) })

function serve() {
  const counter = engine.addEntity()
  Count.create(counter)
  syncEntity(counter, [Count])
  room.onMessage('press', (_, { from }) => {
    const count = Count.getMutable(counter)
    count.value++
    count.lastPlayer = from
  })
}

function play() {
  const button = engine.addEntity()
  Name.create(button, { value: 'button' })
  Transform.create(button, { position: Vector3.create(8, 0.5, 8) })
  MeshRenderer.setCylinder(button)
  MeshCollider.setCylinder(button)
  Material.setPbrMaterial(button, { albedoColor: Color4.create(0.9, 0.15, 0.1), roughness: 0.4 })
  pointerEventsSystem.onPointerDown({ entity: button, opts: { hoverText: 'Add one' } }, () => room.send('press', {}))

  const sign = engine.addEntity()
  Name.create(sign, { value: 'sign' })
  Transform.create(sign, { position: Vector3.create(8, 2, 8) })
  TextShape.create(sign, { text: 'Connecting' })
  engine.addSystem(() => {
    for (const [, { value }] of engine.getEntitiesWith(Count)) TextShape.getMutable(sign).text = String(value)
  })
}

export function main() {
  if (isServer()) serve()
  else play()
}
