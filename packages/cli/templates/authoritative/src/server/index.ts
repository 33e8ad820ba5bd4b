// scene.json lists this folder in "serverFiles", so a build fails before any part of it could reach a player.
import { engine, PlayerIdentityData, Transform } from '@dcl/sdk/ecs'
import { Vector3 } from '@dcl/sdk/math'
import { syncEntity } from '@dcl/sdk/network'
import { BELL_POSITION, room, Score } from '../shared'

const REACH_METRES = 4

function isNearBell(address: string): boolean {
  for (const [, identity, { position }] of engine.getEntitiesWith(PlayerIdentityData, Transform))
    if (identity.address === address) return Vector3.distance(position, BELL_POSITION) <= REACH_METRES
  return false
}

export function serve() {
  const board = engine.addEntity()
  Score.create(board)
  syncEntity(board, [Score.componentId])
  room.onMessage('ring', (_, { from }) => {
    if (isNearBell(from)) Score.getMutable(board).rings++
  })
}
