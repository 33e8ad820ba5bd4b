import { storeOf } from '../engine/definitions.js'
import type { Entity } from '../engine/entity.js'
import type { DeepReadonly, DeepReadonlySet } from '../engine/readonly.js'
import * as plain from '../generated/components.js'
import type { PBPointerEventsResult } from '../generated/messages.js'
import { type ValueSet, type ValueSetHost, withHelpers } from './definer.js'

/** An entity's latest pointer events, oldest first. */
export type PointerEventsResultSet = DeepReadonlySet<PBPointerEventsResult> & {
  /** The newest 30 events, oldest first. `analog` is 1 for digital input. */
  readonly commands: DeepReadonly<PBPointerEventsResult & { analog: number }>[]
}

/** The type of `PointerEventsResult`. */
export interface PointerEventsResultComponentDefinitionExtended extends ValueSet<PBPointerEventsResult> {
  get(entity: Entity): PointerEventsResultSet
  /** Returns the entity's latest events, or null if it has had none. */
  getOrNull(entity: Entity): PointerEventsResultSet | null
}

const MAX_COMMANDS = 30

const commands = {
  get(this: Set<PBPointerEventsResult>): PBPointerEventsResult[] {
    return [...this].slice(-MAX_COMMANDS).map((event) => ({ ...event, analog: event.analog ?? 1 }))
  }
}

/** Returns `PointerEventsResult` for the given engine, and defines it there if need be. */
export const PointerEventsResult = /* @__PURE__ */ withHelpers<
  ValueSetHost,
  ValueSet<PBPointerEventsResult>,
  PointerEventsResultComponentDefinitionExtended
>(plain.PointerEventsResult, (component) => {
  storeOf(component).decorateSet = (set) => Object.defineProperty(set, 'commands', commands)
  return { getOrNull: (entity: Entity) => (component.has(entity) ? component.get(entity) : null) }
})
