// 5,000 synced boxes on a square of 320 m, of which some move in each tick. Every 50th is a card with a holder.
import { engine, type Entity, MeshRenderer, Schemas, Transform } from '@dcl/sdk/ecs'
import { isServer, syncEntity } from '@dcl/sdk/network'
import { setInterest } from '@dcl/sdk/server'

/** The benchmark puts this before the bundle. */
declare const SETUP: { interest: 'none' | 'cards' | 'distance' | 'banned'; changing: number; holders: string[] }

const ENTITIES = 5000
const Card = engine.defineComponent('Card', { holder: Schemas.String })

export function main() {
  if (!isServer()) return
  if (SETUP.interest === 'distance') setInterest({ distance: 40 })
  if (SETUP.interest === 'cards')
    setInterest({ rule: (entity, address) => !Card.has(entity) || Card.get(entity).holder === address })
  if (SETUP.interest === 'banned') setInterest({ rule: (_, address) => address !== 'banned' })
  const boxes: Entity[] = []
  for (let i = 0; i < ENTITIES; i++) {
    const box = (boxes[i] = engine.addEntity())
    Transform.create(box, { position: { x: Math.random() * 320, y: 0, z: Math.random() * 320 } })
    MeshRenderer.setBox(box)
    if (i % 50 === 0) Card.create(box, { holder: SETUP.holders[(i / 50) % SETUP.holders.length] })
    syncEntity(box, [Transform, MeshRenderer, Card])
  }
  let next = 0
  engine.addSystem(() => {
    for (let i = 0; i < SETUP.changing; i++) Transform.getMutable(boxes[next++ % ENTITIES]).position.y = Math.random()
  })
}
