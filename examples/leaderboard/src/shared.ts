import { engine, Material, MeshCollider, MeshRenderer, Name, Schemas, Transform } from '@dcl/sdk/ecs'
import { Color4, Vector3 } from '@dcl/sdk/math'
import { registerRequests } from '@dcl/sdk/network'

export const BELL = Vector3.create(8, 1.2, 13)
export const REACH_METRES = 3

export const Board = engine.defineComponent('leaderboard::Board', {
  rows: Schemas.Array(Schemas.Map({ name: Schemas.String, score: Schemas.Int }))
})

export const requests = registerRequests({
  ring: { request: Schemas.Map({}), reply: Schemas.Map({ score: Schemas.Int }) }
})

/** The server builds it too, since it can hold players only to the colliders that it has. */
export function buildWall() {
  const wall = engine.addEntity()
  Name.create(wall, { value: 'wall' })
  Transform.create(wall, { position: Vector3.create(8, 2, 7), scale: Vector3.create(10, 4, 0.3) })
  MeshRenderer.setBox(wall)
  MeshCollider.setBox(wall)
  Material.setPbrMaterial(wall, { albedoColor: Color4.create(0.1, 0.14, 0.22), roughness: 0.9 })
}
