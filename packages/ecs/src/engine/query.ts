/**
 * `getEntitiesWith`.
 *
 * A query is live and follows the order of its first component: it sees what the loop body adds, removes or changes
 * further on. Nothing is cached per query, so adding and removing components pays nothing for queries that exist.
 */
import type { ComponentDefinition } from './component-types.js'
import type { Entity } from './entity.js'
import type { Slot } from './slot.js'
import { STORE, type Store, type WithStore } from './store.js'

type Components = ComponentDefinition<unknown>[]
type Rows = Generator<unknown[], void>

export const ALL_VALUES = -1

/** Starting from a rarer component pays off once the first is this many times as common. */
const RARITY = 3

function storesOf(components: Components): Store[] | undefined {
  if (components.length === 0) throw new Error('getEntitiesWith needs at least one component.')
  const stores: Store[] = []
  for (let i = 0; i < components.length; i++) {
    if (typeof components[i]?.has !== 'function') {
      throw new Error(
        `Argument ${i + 1} of getEntitiesWith is not a component. Check that it is defined before this call.`
      )
    }
    if (!(stores[i] = (components[i] as unknown as WithStore<Store>)[STORE])) return
  }
  return stores
}

/** The slots of the first component that may match. */
function candidates(stores: Store[]): Iterable<Slot> {
  const first = stores[0]
  let rarest = first
  for (let i = 1; i < stores.length; i++) if (stores[i].live.size < rarest.live.size) rarest = stores[i]
  return rarest.live.size * RARITY < first.live.size ? narrowed(first, rarest) : first.live.values()
}

/** Bit `i` of `wanted` asks for the value of component `i`. The bundler clears those that a loop does not name. */
export function queryRows(wanted: number, components: Components): Rows {
  const stores = storesOf(components)
  if (!stores) return foreignRows(components)
  if (stores.length === 1) return rowsOfOne(stores[0])
  return stores.length === 2 ? rowsOfTwo(stores, wanted) : rowsOfMany(stores, wanted)
}

/** For a loop that names only the entity. */
export function queryEntities(components: Components): Iterable<unknown> {
  const stores = storesOf(components)
  if (!stores) return firstOfEach(foreignRows(components))
  return stores.length === 1 ? stores[0].live.keys() : entitiesOfMany(stores)
}

function* rowsOfOne(store: Store): Rows {
  for (const slot of store.live.values()) {
    const { snapshot } = slot
    yield [slot.entity, snapshot && store.isCurrent(snapshot, slot.value) ? snapshot : store.takeSnapshot(slot)]
  }
}

function* rowsOfTwo(stores: Store[], wanted: number): Rows {
  const first = stores[0]
  const second = stores[1]
  const { live } = second
  for (const slot of candidates(stores)) {
    const other = live.get(slot.entity)
    if (!other) continue
    const a = slot.snapshot
    const b = other.snapshot
    yield [
      slot.entity,
      wanted & 1 && (a && first.isCurrent(a, slot.value) ? a : first.takeSnapshot(slot)),
      wanted & 2 && (b && second.isCurrent(b, other.value) ? b : second.takeSnapshot(other))
    ]
  }
}

function* rowsOfMany(stores: Store[], wanted: number): Rows {
  const count = stores.length
  const found: Slot[] = []
  nextSlot: for (const slot of candidates(stores)) {
    const { entity } = slot
    found[0] = slot
    for (let i = 1; i < count; i++) if (!(found[i] = stores[i].live.get(entity)!)) continue nextSlot
    const row: unknown[] = [entity]
    for (let i = 0; i < count; i++) row[i + 1] = (wanted >> i) & 1 && stores[i].read(found[i])
    yield row
  }
}

function* entitiesOfMany(stores: Store[]): Generator<Entity, void> {
  const count = stores.length
  const second = stores[1].live
  nextSlot: for (const { entity } of candidates(stores)) {
    if (!second.has(entity)) continue
    if (count > 2) for (let i = 2; i < count; i++) if (!stores[i].live.has(entity)) continue nextSlot
    yield entity
  }
}

function* firstOfEach(rows: Rows): Generator<unknown, void> {
  for (const row of rows) yield row[0]
}

/** The slots of `first` whose entities have `rare`, in the order of `first`, without looking at the others. */
function* narrowed(first: Store, rare: Store): Generator<Slot, void> {
  const additions = first.additions + rare.additions
  const slots: Slot[] = []
  let ordered = true
  let rank = 0
  for (const entity of rare.live.keys()) {
    const slot = first.live.get(entity)
    if (slot === undefined) continue
    if (slot.rank < rank) ordered = false
    rank = slot.rank
    slots.push(slot)
  }
  if (!ordered) slots.sort((a, b) => a.rank - b.rank)

  for (const slot of slots) {
    rank = slot.rank
    if (rank === 0) continue
    yield slot
    if (first.additions + rare.additions === additions) continue
    // The loop body has added a component, so the list may lack entities: look at all the rest.
    for (const later of first.live.values()) if (later.rank > rank) yield later
    return
  }
}

/** For definitions that no engine made. The first must have an `iterator`, as with the official SDK. */
function* foreignRows(components: Components): Rows {
  const first = components[0] as unknown as { iterator(): Iterable<[Entity]> }
  for (const [entity] of first.iterator()) {
    if (components.every((component) => component.has(entity))) {
      yield [entity, ...components.map((component) => component.get(entity))]
    }
  }
}
