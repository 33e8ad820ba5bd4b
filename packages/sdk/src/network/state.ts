/** `@dcl/sdk/network/state`, `filter` and `chunking`: the parts for a scene that syncs over a transport of its own. */
import { CrdtMessageType, decodeMessages } from '@diorama/crdt'
import { type ComponentDefinition, engine, type Entity, type IEngine, type TransportMessage } from '@diorama/ecs'
import * as components from '@diorama/ecs/components'
import { coreOf, ReadWriteByteBuffer, toChunks } from '@diorama/ecs/internal'
import { NEVER_SYNCED } from './never-synced.js'

type AnyComponent = ComponentDefinition<unknown>

const isCore = (name: string): name is keyof typeof components.componentDefinitionByName => name.startsWith('core::')

export const NOT_SYNC_COMPONENTS: AnyComponent[] = /* @__PURE__ */ (() =>
  [...NEVER_SYNCED.values()]
    .filter(isCore)
    .map((name) => components.componentDefinitionByName[name](engine) as AnyComponent))()
export const NOT_SYNC_COMPONENTS_IDS: number[] = /* @__PURE__ */ (() =>
  [...NEVER_SYNCED].flatMap(([id, name]) => (isCore(name) ? id : [])))()
/** The names of the never-synced components that a library defines. */
export const NOT_SYNC_COMPONENTS_NAMES: string[] = /* @__PURE__ */ (() =>
  [...NEVER_SYNCED.values()].filter((name) => !isCore(name)))()

export const shouldSyncComponent = ({ componentId }: AnyComponent): boolean => !NEVER_SYNCED.has(componentId)

export const getDesyncedComponents = (of: IEngine): AnyComponent[] =>
  [...of.componentsIter()].filter((component) => !shouldSyncComponent(component))

/** Splits a batch between its messages. One that is too large by itself is left out, with a warning. */
export const chunkCrdtMessages = (data: Uint8Array, maxSizeKB = 12): Uint8Array[] =>
  toChunks(coreOf(engine), decodeMessages(data).messages, () => undefined, maxSizeKB * 1024)

/** All that a joiner needs of the entities that have a NetworkEntity, as batches for a transport of the type `network`. */
export function engineToCrdt(of: IEngine): Uint8Array[] {
  const identities = components.NetworkEntity(of)
  const buffer = new ReadWriteByteBuffer()
  for (const component of of.componentsIter())
    if (shouldSyncComponent(component)) component.dumpCrdtStateToBuffer(buffer, identities.has)
  const { messages } = decodeMessages(buffer.toBinary())
  return toChunks(coreOf(of), messages, (entity) => identities.getOrNull(entity))
}

/** A `filter` for a transport of the type `network`, which passes what `syncEntity` has asked for. */
export function syncFilter(of: IEngine): (message: Omit<TransportMessage, 'messageBuffer'>) => boolean {
  const lists = components.SyncComponents(of)
  const ownIds = [lists, components.NetworkEntity(of), components.NetworkParent(of)].map((each) => each.componentId)
  /** An entity's list is gone by the time that its delete is sent. */
  const seen = new Set<Entity>()
  return (message) => {
    const { entityId, type } = message
    if (type === CrdtMessageType.DELETE_ENTITY) return seen.delete(entityId)
    const { componentId, timestamp } = message as typeof message & { componentId: number; timestamp: number }
    const listed = lists.getOrNull(entityId)?.componentIds
    if (!listed || NEVER_SYNCED.has(componentId) || coreOf(of).isDead(entityId)) return false
    seen.add(entityId)
    // Peers get the first value of every component, and later ones only of those that are listed.
    return timestamp <= 1 || listed.includes(componentId) || ownIds.includes(componentId)
  }
}
