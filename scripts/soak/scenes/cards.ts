/** A card game with an interest rule. Five times a second a card goes to another player, with the face that hangs from it. */
import { engine, type Entity, PlayerIdentityData, Schemas } from '@dcl/sdk/ecs'
import { isServer, parentEntity, syncEntity } from '@dcl/sdk/network'
import { setInterest } from '@dcl/sdk/server'

const Card = engine.defineComponent('Card', { holder: Schemas.String })
/** The rule never looks at a face, so only its parent keeps it secret. */
const Face = engine.defineComponent('Face', { holder: Schemas.String, deal: Schemas.Int })

const pick = <T>(list: T[]): T => list[Math.floor(Math.random() * list.length)]

function createCard(): { card: Entity; face: Entity } {
  const [face, card] = [engine.addEntity(), engine.addEntity()]
  Face.create(face)
  Card.create(card)
  syncEntity(face, [Face])
  syncEntity(card, [Card])
  parentEntity(face, card)
  return { card, face }
}

export function main() {
  if (!isServer()) return
  setInterest({ rule: (entity, address) => !Card.has(entity) || Card.get(entity).holder === address })
  const deck = Array.from({ length: 20 }, createCard)
  let deal = 0
  setInterval(() => {
    const place = deal++ % deck.length
    if (Math.random() < 0.2) {
      engine.removeEntityWithChildren(deck[place].card)
      deck[place] = createCard()
    }
    const players = Array.from(engine.getEntitiesWith(PlayerIdentityData), ([, { address }]) => address.toLowerCase())
    const holder = pick(players) ?? ''
    Card.createOrReplace(deck[place].card, { holder })
    Face.createOrReplace(deck[place].face, { holder, deal })
  }, 200)
}
