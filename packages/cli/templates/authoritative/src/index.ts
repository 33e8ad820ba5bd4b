// A game with a server. The same code runs on the server and for each player, and only the server keeps the score.
import {
  engine,
  Material,
  MeshCollider,
  MeshRenderer,
  Name,
  PlayerIdentityData,
  pointerEventsSystem,
  Schemas,
  TextShape,
  Transform
} from '@dcl/sdk/ecs'
import { Color4, Vector3 } from '@dcl/sdk/math'
import { isServer, registerMessages, syncEntity } from '@dcl/sdk/network'

const BELL_POSITION = Vector3.create(8, 1, 8)
const REACH_METRES = 4

// scene.json has "serverStrict", so no player can change this, or anything else, unless a validator allows it.
const Score = engine.defineComponent('game::Score', { rings: Schemas.Int })

const room = registerMessages({ ring: Schemas.Map({}) })

function isNearBell(address: string): boolean {
  for (const [, identity, { position }] of engine.getEntitiesWith(PlayerIdentityData, Transform))
    if (identity.address === address) return Vector3.distance(position, BELL_POSITION) <= REACH_METRES
  return false
}

function serve() {
  const board = engine.addEntity()
  Score.create(board)
  syncEntity(board, [Score.componentId])
  room.onMessage('ring', (_, { from }) => {
    if (isNearBell(from)) Score.getMutable(board).rings++
  })
}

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
  })
}

export function main() {
  if (isServer()) serve()
  else play()
}
