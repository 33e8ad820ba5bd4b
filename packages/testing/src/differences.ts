import { comparePayloads } from '@diorama/crdt'
import type { Simulation } from '@diorama/host'
import { core } from '@diorama/world'
import { show } from './compare.js'

/** A Transform's parent follows its other fields, and has another id on each side. */
const PARENT_OFFSET = 40

/** Local entities, by their identity on the network. */
export function syncedIn({ world: { state }, catalog }: Simulation): Map<string, number> {
  const synced = new Map<string, number>()
  for (const entity of state.entities()) {
    const identity = catalog.readComponent(state, entity, core.NetworkEntity.componentId)
    if (identity) synced.set(Object.values(identity).join(':'), entity)
  }
  return synced
}

/** Whether a difference is one that each player's own renderer makes, and that nobody sends. */
export function isRenderersOwn(
  server: Simulation,
  entity: number,
  client: Simulation,
  twin: number,
  id: number
): boolean {
  if (id === core.Transform.componentId)
    return client.world.state.get(twin, core.AvatarAttach.componentId) !== undefined
  if (id !== core.Animator.componentId && id !== core.AudioSource.componentId) return false
  const loopsByDefault = id === core.Animator.componentId
  const onceEnded = ({ catalog, world }: Simulation, of: number): string =>
    JSON.stringify(catalog.readComponent(world.state, of, id), (_, value) =>
      value?.playing && !(value.loop ?? loopsByDefault) ? { ...value, playing: false } : value
    )
  return onceEnded(server, entity) === onceEnded(client, twin)
}

/** How a client's synced entities, and their listed components, differ from the server's. */
export function differencesOf(server: Simulation, client: Simulation): string[] {
  const [truth, copy] = [syncedIn(server), syncedIn(client)]
  const found = [...copy]
    .filter(([identity]) => !truth.has(identity))
    .map(([, entity]) => `has ${client.world.describe(entity)}, which the server lacks`)

  for (const [identity, entity] of truth) {
    const subject = `the server's ${server.world.describe(entity)}`
    const twin = copy.get(identity)
    if (twin === undefined) {
      found.push(`lacks ${subject}`)
      continue
    }
    const { componentId: listId } = core.SyncComponents
    const list = server.catalog.readComponent(server.world.state, entity, listId) as
      { componentIds: number[] } | undefined
    for (const id of [listId, core.NetworkParent.componentId, ...(list?.componentIds ?? [])]) {
      const end = id === core.Transform.componentId ? PARENT_OFFSET : undefined
      const [theirs, ours] = [server.world.state.get(entity, id), client.world.state.get(twin, id)]
      if (comparePayloads(theirs?.subarray(0, end), ours?.subarray(0, end)) === 0) continue
      if (isRenderersOwn(server, entity, client, twin, id)) continue
      const value = (side: Simulation, of: number): string => show(side.catalog.readComponent(side.world.state, of, id))
      found.push(
        `has the ${server.catalog.nameOf(id) ?? id} ${value(client, twin)}, and ${subject} has ${value(server, entity)}`
      )
    }
  }
  return found
}
