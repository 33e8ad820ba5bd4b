/** What the bundler makes a loop over `engine.getEntitiesWith` call. `build/optimise/query-loops.ts` shows how. */
import type { Entity, IEngine } from '@diorama/ecs'
import { countEntities, getEntitiesWith, queryColumn, queryEntities, type Untyped } from '@diorama/ecs/internal'

type Method = (...components: Untyped[]) => Iterable<Untyped>

/** For a scene that has replaced the engine's method. Each column holds its value of the row that is next. */
function* entitiesOfRows(rows: Iterable<Untyped>, columns: Untyped[]): Generator<Entity> {
  for (const [entity, ...values] of rows) {
    columns.forEach(({ byNumber }, i) => (byNumber[entity & 0xffff] = [values[i]]))
    yield entity
  }
}

/** Puts a column in the place of each component in the list, and returns the entities that may have them all. */
export function openQuery(engine: IEngine, method: Method, list: Untyped[]): Iterable<Entity> {
  if (method !== getEntitiesWith) {
    const rows = method.apply(engine, list)
    list.forEach((_, i) => (list[i] = { byNumber: [], read: (slot: unknown[]) => slot[0] }))
    return entitiesOfRows(rows, list)
  }
  const first = (list[0] = queryColumn(list[0], 1))
  const count = list.length
  if (count === 1) return first.live ? first.live.keys() : queryEntities(first)
  for (let i = 1; i < count; i++) list[i] = queryColumn(list[i], i + 1)
  return queryEntities(first, list)
}

export function countRows(engine: IEngine, method: Method, components: Untyped[]): number {
  return method === getEntitiesWith ? countEntities(components) : [...method.apply(engine, components)].length
}
