import { Transform } from '../components/transform.js'
import type { EngineCore } from '../engine/core.js'
import { storeOf } from '../engine/definitions.js'
import type { IEngine } from '../engine/engine-types.js'
import type { Entity } from '../engine/entity.js'

export function coreOf(engine: IEngine): EngineCore {
  return storeOf(Transform(engine)).core
}

/** A map that forgets an entity when the entity ends. */
export function createEntityMap<T>(engine: IEngine): Map<Entity, T> {
  const map = new Map<Entity, T>()
  coreOf(engine).entityMaps.push(map)
  return map
}
