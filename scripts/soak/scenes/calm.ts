/** A well-behaved game: 1 MB of state, ten moving entities, and a request that stores a value. */
import { engine, Schemas, Transform } from '@dcl/sdk/ecs'
import { isServer, registerRequests, syncEntity } from '@dcl/sdk/network'
import { Storage } from '@dcl/sdk/server'

const Note = engine.defineComponent('Note', { text: Schemas.String })
const requests = registerRequests({ save: { request: Schemas.String, reply: Schemas.Boolean } })

export function main() {
  if (!isServer()) return
  requests.onRequest('save', (key) => Storage.set(key, key))
  for (let i = 0; i < 110; i++) {
    const entity = engine.addEntity()
    Note.create(entity, { text: i < 10 ? '' : 'x'.repeat(10_000) })
    Transform.create(entity)
    syncEntity(entity, [Note, Transform])
    if (i < 10)
      engine.addSystem((dt) => void (Transform.getMutable(entity).position.x = (Date.now() % 16_000) / 1000 + dt))
  }
}
