/** Which local entity stands for which entity of the room, and which of the room's entities are gone. */
import type { Entity } from '@diorama/ecs'
import { keyOf, type NetworkIdentity } from '../packets.js'

/** What the room knows of one component of one entity. */
export interface Entry {
  /** The room's clock. The engine's is another, since the renderer writes too and a joiner's early writes do not count. */
  clock: number
  /** Whether changes to it are sent. Of any other component, only the first value is. */
  listed: boolean
  /** The room's value, where this scene's authored one may differ from it; `null` for a delete. */
  value: Uint8Array | null | undefined
  /** The tick in which this peer sent it; 0 if it did not. */
  sentAt: number
}

export interface SharedEntity extends NetworkIdentity {
  readonly entity: Entity
  readonly entries: Map<number, Entry>
  /** Whether this scene shared it, rather than learning of it from a peer. */
  readonly isOwn: boolean
  /**
   * The clock at which its components start. A fixed id that is used again starts at the time in seconds, which tells
   * the writes to its new holder from those to the old.
   */
  epoch: number
  /** Whether its list has both Tween and Transform. */
  sharesTweens: boolean
}

/** No count of writes reaches this, and every date since 2001 does. */
export const FIRST_EPOCH = 1e9

/** The oldest are forgotten past this many, except those with fixed ids, which every joiner creates anew. */
const MAX_REMEMBERED_DELETES = 2000

export class SharedEntities {
  readonly byEntity = new Map<Entity, SharedEntity>()
  /** The entities that the room has not been told of. Only their changes to values from the room are sent. */
  readonly unannounced = new Set<SharedEntity>()
  private readonly byIdentity = new Map<string, SharedEntity>()
  private readonly deleted = new Map<string, NetworkIdentity & { epoch: number; sentAt: number }>()

  find(identity: NetworkIdentity): SharedEntity | undefined {
    return this.byIdentity.get(keyOf(identity))
  }

  /** The epoch of the identity's last holder, if that was deleted. */
  deletedEpoch(identity: NetworkIdentity): number | undefined {
    return this.deleted.get(keyOf(identity))?.epoch
  }

  deletes(): Iterable<NetworkIdentity & { sentAt: number }> {
    return this.deleted.values()
  }

  add(entity: Entity, { networkId, entityId }: NetworkIdentity, isOwn: boolean, epoch = 0): SharedEntity {
    const shared = { entity, networkId, entityId, entries: new Map(), isOwn, epoch, sharesTweens: false }
    this.byEntity.set(entity, shared)
    this.byIdentity.set(keyOf(shared), shared)
    this.deleted.delete(keyOf(shared))
    if (isOwn) this.unannounced.add(shared)
    return shared
  }

  forget(shared: SharedEntity): void {
    this.byEntity.delete(shared.entity)
    this.byIdentity.delete(keyOf(shared))
    this.unannounced.delete(shared)
  }

  markDeleted({ networkId, entityId }: NetworkIdentity, sentAt = 0): void {
    const identity = { networkId, entityId }
    const shared = this.find(identity)
    if (shared) this.forget(shared)
    this.deleted.set(keyOf(identity), { ...identity, sentAt, epoch: shared?.epoch ?? this.deletedEpoch(identity) ?? 0 })
    for (const [key, oldest] of this.deleted) {
      if (this.deleted.size <= MAX_REMEMBERED_DELETES) break
      if (oldest.networkId !== 0) this.deleted.delete(key)
    }
  }

  /** A creator's identity for an entity. Its earlier visits may have used the plain one, so versions are tried in turn. */
  unusedIdentity(networkId: number, entityId: number): NetworkIdentity {
    const identity = { networkId, entityId }
    while (this.find(identity) || this.deleted.has(keyOf(identity)))
      identity.entityId = (identity.entityId + 0x10000) >>> 0
    return identity
  }
}
