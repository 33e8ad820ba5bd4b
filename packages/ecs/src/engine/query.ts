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

type Rows = Generator<unknown[], void>

/** Starting from a rarer component pays off once the first is this many times as common. */
const RARITY = 3

export function query(components: ComponentDefinition<unknown>[]): Rows {
  const stores: Store[] = []
  for (let i = 0; i < components.length; i++) {
    if (typeof components[i]?.has !== 'function') {
      throw new Error(
        `Argument ${i + 1} of getEntitiesWith is not a component. Check that it is defined before this call.`
      )
    }
    stores[i] = (components[i] as unknown as WithStore<Store>)[STORE]
    if (stores[i] === undefined) return foreignRows(components)
  }
  if (stores.length === 0) throw new Error('getEntitiesWith needs at least one component.')
  if (stores.length === 1) return rowsOfOne(stores[0])

  const first = stores[0]
  let rarest = first
  for (let i = 1; i < stores.length; i++) if (stores[i].live.size < rarest.live.size) rarest = stores[i]
  const slots = rarest.live.size * RARITY < first.live.size ? narrowed(first, rarest) : first.live.values()
  return stores.length === 2 ? rowsOfTwo(slots, first, stores[1]) : rowsOfMany(slots, stores)
}

function* rowsOfOne(store: Store): Rows {
  for (const slot of store.live.values()) {
    const { snapshot } = slot
    yield [
      slot.entity,
      snapshot !== undefined && store.isCurrent(snapshot, slot.value) ? snapshot : store.takeSnapshot(slot)
    ]
  }
}

function* rowsOfTwo(slots: Iterable<Slot>, first: Store, second: Store): Rows {
  const { live } = second
  for (const slot of slots) {
    const other = live.get(slot.entity)
    if (other === undefined) continue
    const a = slot.snapshot
    const b = other.snapshot
    yield [
      slot.entity,
      a !== undefined && first.isCurrent(a, slot.value) ? a : first.takeSnapshot(slot),
      b !== undefined && second.isCurrent(b, other.value) ? b : second.takeSnapshot(other)
    ]
  }
}

function* rowsOfMany(slots: Iterable<Slot>, stores: Store[]): Rows {
  const count = stores.length
  const found: Slot[] = []
  candidates: for (const slot of slots) {
    const { entity } = slot
    found[0] = slot
    for (let i = 1; i < count; i++) if (!(found[i] = stores[i].live.get(entity)!)) continue candidates
    const row: unknown[] = [entity]
    for (let i = 0; i < count; i++) row[i + 1] = stores[i].read(found[i])
    yield row
  }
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
function* foreignRows(components: ComponentDefinition<unknown>[]): Rows {
  const first = components[0] as unknown as { iterator(): Iterable<[Entity]> }
  for (const [entity] of first.iterator()) {
    if (components.every((component) => component.has(entity))) {
      yield [entity, ...components.map((component) => component.get(entity))]
    }
  }
}
