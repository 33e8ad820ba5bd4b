/** An editor that copies a synced item can copy its network id too, and the room would take the two for one entity. */
import { components, type Entity, type IEngine } from '@diorama/ecs'

/** Far above the ids that editors and authors choose. An item's own number is added, so its id lasts from build to build. */
const FIRST_SPARE_ID = 0x40000000

export interface NetworkIds {
  /** From each fixed id to the item that has it, in words. */
  items: Map<number, string>
  warnings: string[]
}

/** Gives a spare id to each item whose id an earlier one has. `placeOf` gives the file and line of an item's id. */
export function separateNetworkIds(engine: IEngine, placeOf: (entity: Entity) => string | undefined): NetworkIds {
  const identities = components.NetworkEntity(engine)
  const names = engine.getComponentOrNull('core-schema::Name') as ReturnType<typeof components.Name> | null
  const keyOf = (networkId: number, entityId: number): string => `${networkId}:${entityId}`
  const describe = (entity: Entity): string => {
    const name = names?.getOrNull(entity)?.value
    const place = placeOf(entity)
    return `${name ? JSON.stringify(name) : 'an item'} (entity ${entity}${place ? `, ${place}` : ''})`
  }

  const synced = [...engine.getEntitiesWith(identities)]
  const taken = new Set(synced.map(([, { networkId, entityId }]) => keyOf(networkId, entityId)))
  const holders = new Map<string, Entity>()
  const result: NetworkIds = { items: new Map(), warnings: [] }
  for (const [entity, { networkId, entityId }] of synced) {
    const holder = holders.get(keyOf(networkId, entityId))
    if (holder === undefined) {
      holders.set(keyOf(networkId, entityId), entity)
      if (networkId === 0) result.items.set(entityId, describe(entity))
      continue
    }
    let spare = FIRST_SPARE_ID + (entity & 0xffff)
    while (taken.has(keyOf(networkId, spare))) spare += 0x10000
    taken.add(keyOf(networkId, spare))
    changeId(engine, entity, spare as Entity)
    result.warnings.push(
      `warning: ${describe(entity)} has the network id ${entityId}, as ${describe(holder)} does. The build has given it ${spare}, so both are shared. To silence this, give it an "entityId" of its own.`
    )
  }
  return result
}

/** A link to the old id could mean either item, so a child follows only if its Transform names this one too. */
function changeId(engine: IEngine, entity: Entity, entityId: Entity): void {
  const identity = components.NetworkEntity(engine).getMutable(entity)
  const links = components.NetworkParent(engine)
  for (const [child, link, { parent }] of engine.getEntitiesWith(links, components.Transform(engine))) {
    if (parent === entity && link.networkId === identity.networkId && link.entityId === identity.entityId)
      links.getMutable(child).entityId = entityId
  }
  identity.entityId = entityId
}
