// A game with a server. The server and each player start here, and only the server keeps the score.
import {
  engine,
  Material,
  MeshCollider,
  MeshRenderer,
  Name,
  pointerEventsSystem,
  TextShape,
  Transform
} from '@dcl/sdk/ecs'
import { Color4, Vector3 } from '@dcl/sdk/math'
import { isOutdated, isServer } from '@dcl/sdk/network'
import { serve } from './server'
import { BELL_POSITION, room, Score } from './shared'

function play() {
  const bell = engine.addEntity()
  Name.create(bell, { value: 'bell' })
  Transform.create(bell, { position: BELL_POSITION })
  MeshRenderer.setCylinder(bell, 0.5, 0.2)
  MeshCollider.setCylinder(bell, 0.5, 0.2)
  Material.setPbrMaterial(bell, { albedoColor: Color4.Yellow() })
  pointerEventsSystem.onPointerDown({ entity: bell, opts: { hoverText: 'Ring' } }, () => room.send('ring', {}))

  const sign = engine.addEntity()
  Name.create(sign, { value: 'sign' })
  Transform.create(sign, { position: Vector3.create(8, 2.5, 8) })
  TextShape.create(sign, { text: 'Connecting' })
  engine.addSystem(() => {
    for (const [, { rings }] of engine.getEntitiesWith(Score)) TextShape.getMutable(sign).text = `Rings: ${rings}`
    // The server may be updated while a player still has the older bundle.
    if (isOutdated()) TextShape.getMutable(sign).text = 'The game was updated.\nPlease reload.'
  })
}

export function main() {
  if (isServer()) serve()
  else play()
}
