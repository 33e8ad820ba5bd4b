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
/** One component of a query: its store, or a stand-in if no engine made its definition. */
type Column = Pick<Store, 'byNumber' | 'hasFixedFields' | 'read' | 'definition'> & Partial<Pick<Store, 'live'>>

/** Starting from a rarer component pays off once the first is this many times as common. */
const RARITY = 3

export function queryColumn(component: ComponentDefinition<unknown>, argument: number): Column {
  const store = (component as unknown as WithStore<Store> | undefined)?.[STORE]
  if (store) return store
  if (typeof component?.has !== 'function')
    throw new Error(
      `Argument ${argument} of getEntitiesWith is not a component. Check that it is defined before this call.`
    )
  return { byNumber: [], hasFixedFields: false, read: (slot) => component.get(slot.entity), definition: component }
}

/** The entities of the first column that may match. The caller skips those that another's `byNumber` lacks. */
export function queryEntities(first: Column, others?: Column[]): Iterable<Entity> {
  if (!first.live) return foreignEntities([first, ...(others ?? [])])
  if (!others) return first.live.keys()
  let rarest = first as Store
  for (let i = 0; i < others.length; i++) {
    const other = others[i]
    if (!other.live) return foreignEntities([first, ...others])
    if (other.live.size < rarest.live.size) rarest = other as Store
  }
  return rarest.live.size * RARITY < first.live.size ? narrowed(first as Store, rarest) : first.live.keys()
}

/** The method of every engine. */
export function getEntitiesWith(...components: ComponentDefinition<unknown>[]): Rows {
  if (components.length === 0) throw new Error('getEntitiesWith needs at least one component.')
  const first = queryColumn(components[0], 1)
  if (components.length === 1) return rowsOfOne(first)
  const others: Column[] = []
  for (let i = 1; i < components.length; i++) others[i - 1] = queryColumn(components[i], i + 1)
  return rowsOfMany(first, others)
}

/** How many rows `getEntitiesWith` would give. */
export function countEntities(components: ComponentDefinition<unknown>[]): number {
  const [first, ...others] = components.map((component, i) => queryColumn(component, i + 1))
  if (others.length === 0 && first.live) return first.live.size
  let count = 0
  nextEntity: for (const entity of queryEntities(first, others)) {
    for (let i = 0; i < others.length; i++) if (!others[i].byNumber[entity & 0xffff]) continue nextEntity
    count++
  }
  return count
}

function* rowsOfOne(column: Column): Rows {
  const byNumber = column.byNumber
  for (const entity of queryEntities(column)) yield [entity, column.read(byNumber[entity & 0xffff]!)]
}

function* rowsOfMany(first: Column, others: Column[]): Rows {
  const count = others.length
  const second = others[0]
  nextEntity: for (const entity of queryEntities(first, others)) {
    const number = entity & 0xffff
    const slot = second.byNumber[number]
    if (!slot) continue
    for (let i = 1; i < count; i++) if (!others[i].byNumber[number]) continue nextEntity
    const row = [entity, first.read(first.byNumber[number]!), second.read(slot)]
    for (let i = 1; i < count; i++) row[i + 2] = others[i].read(others[i].byNumber[number]!)
    yield row
  }
}

/** The entities of `first` that have `rare`, in the order of `first`, without looking at the others. */
function* narrowed(first: Store, rare: Store): Generator<Entity, void> {
  const additions = first.additions + rare.additions
  const { byNumber } = first
  const slots: Slot[] = []
  let count = 0
  let ordered = true
  let rank = 0
  for (const entity of rare.live.keys()) {
    const slot = byNumber[entity & 0xffff]
    if (!slot) continue
    if (slot.rank < rank) ordered = false
    rank = slot.rank
    slots[count++] = slot
  }
  if (!ordered) slots.sort((a, b) => a.rank - b.rank)

  for (const slot of slots) {
    rank = slot.rank
    if (rank === 0) continue
    yield slot.entity
    if (first.additions + rare.additions === additions) continue
    // The loop body has added a component, so the list may lack entities: look at all the rest.
    for (const later of first.live.values()) if (later.rank > rank) yield later.entity
    return
  }
}

/** With a definition that no engine made. The first must have an `iterator`, as with the official SDK. */
function* foreignEntities(columns: Column[]): Generator<Entity, void> {
  const first = columns[0].definition as unknown as { iterator(): Iterable<[Entity]> }
  for (const [entity] of first.iterator()) {
    if (!columns.every(({ definition }) => definition.has(entity))) continue
    for (const { live, byNumber } of columns) if (!live) byNumber[entity & 0xffff] = { entity } as Slot
    yield entity
  }
}
