/** The components that mark an entity as shared with other players. The misspelt type names are the official ones. */
import type { IEngine } from '../engine/engine-types.js'
import type { Entity } from '../engine/entity.js'
import { arraySchema } from '../schemas/containers.js'
import { entitySchema, int64Schema, stringSchema } from '../schemas/scalars.js'
import type { Lww } from './definer.js'

type Host = Pick<IEngine, 'defineComponent'>

/** The value of `NetworkEntity`: a pair that names one shared entity for all players. */
export interface INetowrkEntityType {
  /** A number for whoever shared the entity, or 0 if it was shared with a fixed id. */
  networkId: number
  /** The entity's id where it was made, or its fixed id. It is not the local id on other machines. */
  entityId: Entity
}
/** The value of `NetworkParent`: the parent's shared identity. */
export type INetowrkParentType = INetowrkEntityType
/** The value of `SyncComponents`. */
export interface ISyncComponentsType {
  /** The `componentId` of each component that is sent to other players. */
  componentIds: number[]
}

/** The type of `NetworkEntity`. */
export type INetowrkEntity = Lww<INetowrkEntityType>
/** The type of `NetworkParent`. */
export type INetowrkParent = Lww<INetowrkParentType>
/** The type of `SyncComponents`. */
export type ISyncComponents = Lww<ISyncComponentsType>

const networkIdentity = { networkId: int64Schema, entityId: entitySchema }

/** Returns `NetworkEntity` for the given engine, and defines it there if need be. */
export const NetworkEntity = (engine: Host): INetowrkEntity =>
  engine.defineComponent('core-schema::Network-Entity', networkIdentity)
/** Returns `NetworkParent` for the given engine, and defines it there if need be. */
export const NetworkParent = (engine: Host): INetowrkParent =>
  engine.defineComponent('core-schema::Network-Parent', networkIdentity)
/** On an entity that a player made, and an authoritative server accepted. */
export const CreatedBy = (engine: Host): Lww<{ address: string }> =>
  engine.defineComponent('core-schema::Created-By', { address: stringSchema })
/** Returns `SyncComponents` for the given engine, and defines it there if need be. */
export const SyncComponents = (engine: Host): ISyncComponents =>
  engine.defineComponent('core-schema::Sync-Components', { componentIds: arraySchema(int64Schema) })
