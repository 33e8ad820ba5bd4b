/** What a server and a player both keep: which entities are shared, and the clock of each component on the wire. */
import { PacketKind } from '@diorama/crdt'
import type { Entity, IEngine, INetowrkEntityType } from '@diorama/ecs'
import * as components from '@diorama/ecs/components'
import { coreOf, type EngineCore, type Input, LwwStore, storeOf } from '@diorama/ecs/internal'
import { authoredPayload, TRANSFORM } from '../../authored-values.js'
import { applyRemote, payloadOf, readChanges } from '../../engine-records.js'
import { NEVER_SYNCED } from '../../never-synced.js'
import { type NetworkIdentity, PacketWriter, tooLarge } from '../../packets.js'
import { PARENT_OFFSET } from '../../parents.js'
import { endsMove } from '../../shared-tweens.js'

declare const DCL_MAX_COMPOSITE_ENTITY: number | undefined

export interface Shared extends NetworkIdentity {
  entity: Entity
  /** Whether this scene made the entity. */
  isOwn: boolean
  /** Whether this scene has called `syncEntity` on the entity. */
  isListedHere: boolean
  /** The clock of each component that has been sent or received, by its id. A deleted component keeps its clock. */
  readonly clocks: Map<number, number>
  /** On the server: the entity's whole state as messages, until it changes. */
  encoded: Uint8Array[] | undefined
  /** What `Audiences` keeps about the entity. A field is found several times as fast as a key of a map. */
  member?: unknown
}

const CAMERA = 2
const NO_IDS: readonly number[] = []

/** Whether an id means the same entity everywhere: the root, the player, the camera, or one of `main.crdt`. */
const isCommon = (entity: number): boolean =>
  entity <= CAMERA ||
  (entity >= 512 && typeof DCL_MAX_COMPOSITE_ENTITY === 'number' && entity <= DCL_MAX_COMPOSITE_ENTITY)

export class SharedState {
  readonly core: EngineCore
  readonly byEntity = new Map<Entity, Shared>()
  /** This scene's entities that the other side has yet to hear of. */
  readonly unannounced = new Set<Shared>()
  /** Write to it only through the methods below: `audiences` must hear of each message, in order, to keep secrets. */
  readonly changes = new PacketWriter([PacketKind.Changes])
  readonly identities: LwwStore<INetowrkEntityType>
  readonly lists: LwwStore<{ componentIds: number[] }>
  readonly links: LwwStore<INetowrkEntityType>
  readonly creators: LwwStore<{ address: string }>
  /** The components that describe sharing itself. They are shared unlisted, and sent before an entity's others. */
  readonly describing: number[]
  /** Who has each entity. Only a server whose scene has called `setInterest` keeps this. */
  audiences: Audiences | undefined
  /** The entities whose listed Tween has changed in this tick, or whose AvatarAttach has gone. Each side clears it. */
  readonly released = new Set<Shared>()
  /** Set when an entity is added, for whoever clears it. */
  hasGrown = false
  /** The engine's outbox opens with this many records that were received. They are for the renderer alone. */
  private received = 0
  /** The shared entities by network id, then by entity id. */
  private readonly byIdentity = new Map<number, Map<number, Shared>>()
  private readonly scratch = new PacketWriter([PacketKind.State])

  constructor(readonly engine: IEngine) {
    this.core = coreOf(engine)
    this.identities = storeOf(components.NetworkEntity(engine))
    this.lists = storeOf(components.SyncComponents(engine))
    this.links = storeOf(components.NetworkParent(engine))
    this.creators = storeOf(components.CreatedBy(engine))
    this.describing = [this.identities.id, this.lists.id, this.links.id, this.creators.id]
  }

  find({ networkId, entityId }: NetworkIdentity): Shared | undefined {
    return this.byIdentity.get(networkId)?.get(entityId)
  }

  add(entity: Entity, { networkId, entityId }: NetworkIdentity, isOwn: boolean): Shared {
    const shared = { entity, networkId, entityId, isOwn, isListedHere: isOwn, clocks: new Map(), encoded: undefined }
    const siblings = this.byIdentity.get(networkId) ?? new Map<number, Shared>()
    this.byIdentity.set(networkId, siblings.set(entityId, shared))
    this.byEntity.set(entity, shared)
    this.hasGrown = true
    if (isOwn) this.unannounced.add(shared)
    return shared
  }

  forget(shared: Shared): void {
    const siblings = this.byIdentity.get(shared.networkId)!
    if (siblings.delete(shared.entityId) && siblings.size === 0) this.byIdentity.delete(shared.networkId)
    this.byEntity.delete(shared.entity)
    this.unannounced.delete(shared)
  }

  /** Gives a received entity's place to one of this scene's own, and removes it. */
  replace(shared: Shared, entity: Entity): void {
    this.byEntity.delete(shared.entity)
    this.engine.removeEntity(shared.entity)
    this.byEntity.set(entity, Object.assign(shared, { entity, isOwn: true, isListedHere: true }))
  }

  listOf({ entity }: Shared): readonly number[] {
    return this.lists.live.get(entity)?.value.componentIds ?? NO_IDS
  }

  isListed(shared: Shared, id: number): boolean {
    return this.listOf(shared).includes(id) ? !NEVER_SYNCED.has(id) : this.describing.includes(id)
  }

  storeOf(id: number): LwwStore | undefined {
    const store = this.core.components.get(id)
    return store instanceof LwwStore ? store : undefined
  }

  /** The value without what a renderer has written, as a view that holds until the engine's next write. */
  valueOf({ entity }: Shared, id: number): Uint8Array | undefined {
    return payloadOf(this.core, entity, id)
  }

  /** A copy of the value as it was last sent or received, though the scene may have deleted it since. */
  settledValueOf({ entity }: Shared, id: number): Uint8Array | undefined {
    const store = this.storeOf(id)
    const slot = this.core.slotsOf(entity).find(({ owner }) => owner === store)
    return authoredPayload(this.core, slot)?.slice()
  }

  /**
   * The other side's `Transform.parent` may be an id of its own, which means nothing here. Then this puts this side's in
   * its place, in the payload that `input` is set to.
   */
  localize(entity: Entity, id: number, { view, at, end }: Input): void {
    if (id !== TRANSFORM || end - at < PARENT_OFFSET + 4 || isCommon(view.getUint32(at + PARENT_OFFSET, true))) return
    const current = this.storeOf(TRANSFORM)!.live.get(entity)?.value as { parent?: number } | undefined
    view.setUint32(at + PARENT_OFFSET, current?.parent ?? 0, true)
  }

  /** Sets a component to the payload of `input`, or deletes it, as no change of this scene's. It replaces a pending one. */
  apply(entity: Entity, id: number, input: Input | undefined): void {
    const { core } = this
    const store = core.components.get(id)
    if (!(store instanceof LwwStore)) return
    const slot = store.live.get(entity) ?? (input && core.slotOf(entity, store))
    if (slot && applyRemote(core, store, slot, entity, input)) this.received = core.outbox.push(slot.record)
  }

  /** Has the renderer sent a Transform that was just given a new timestamp. */
  retell(entity: Entity): void {
    this.received = this.core.outbox.push(this.storeOf(TRANSFORM)!.live.get(entity)!.record)
  }

  /** Writes a component as players should have it. One that is not shared is said to be absent, whatever the server has. */
  writeSettled(writer: PacketWriter, shared: Shared, id: number): void {
    const clock = shared.clocks.get(id)
    writer.write(shared, id, clock ?? 0, clock === undefined ? undefined : this.valueOf(shared, id))
  }

  /** An entity's whole state, in pieces that each fit a packet. It is encoded once, until it changes. */
  encode(shared: Shared): Uint8Array[] {
    if (shared.encoded) return shared.encoded
    const { scratch } = this
    shared.clocks.forEach((clock, id) => scratch.write(shared, id, clock, this.valueOf(shared, id)))
    return (shared.encoded = scratch.take().map((packet) => packet.subarray(1)))
  }

  /**
   * Tells a player that an entity is kept from them. Their scene may have made one with a fixed id for itself, and must not
   * lose that. So for a fixed id the message is the deletion of `NetworkEntity`, which has no other use.
   */
  writeWithheld(writer: PacketWriter, shared: Shared): void {
    if (shared.networkId === 0) writer.write(shared, this.identities.id, 0, undefined)
    else writer.writeEntityDelete(shared)
  }

  /** Queues a component's next value. */
  publish(shared: Shared, id: number, payload: Uint8Array | undefined): void {
    const clock = (shared.clocks.get(id) ?? 0) + 1
    shared.encoded = undefined
    if (!this.changes.write(shared, id, clock, payload))
      return this.core.faults.report(tooLarge(payload!), `${this.storeOf(id)?.name} on entity ${shared.entity}`)
    shared.clocks.set(id, clock)
    this.audiences?.noteChange(shared, id)
  }

  publishRemoval(shared: Shared): void {
    this.changes.writeEntityDelete(shared)
    this.audiences?.noteRemoval(shared)
  }

  /** Queues a component's present value again, under the clock that it has. */
  repeat(shared: Shared, id: number): void {
    this.writeSettled(this.changes, shared, id)
    this.audiences?.noteChange(shared, id)
  }

  /** Queues the tick's changes to announced entities, and returns those whose lists changed. */
  collect(outbox: readonly number[], side: Collector): Shared[] {
    const { unannounced, identities, lists, received } = this
    const relisted: Shared[] = []
    this.received = 0
    if (received === outbox.length) return relisted
    readChanges(this.core, outbox, received, this.byEntity, {
      unshare: (shared) => side.unshare(shared),
      changed: (shared, id, payload) => {
        if (id !== TRANSFORM && endsMove(id, payload) && this.isListed(shared, id)) this.released.add(shared)
        if (id === identities.id || unannounced.has(shared) || !side.sends(shared, id)) return
        this.publish(shared, id, payload)
        if (id === lists.id) relisted.push(shared)
      }
    })
    return relisted
  }

  /** Queues those of an entity's components that the wire lacks. To announce it, queues all, and returns the messages. */
  publishListed(shared: Shared, side: Collector): Uint8Array | undefined {
    const isNew = this.unannounced.delete(shared)
    const ids = [...new Set([...this.describing, ...this.listOf(shared)])].filter(
      (id) => side.sends(shared, id) && (shared.clocks.has(id) ? isNew : this.valueOf(shared, id))
    )
    const values = ids.map((id) => this.valueOf(shared, id))
    // The server judges a new entity by one packet.
    const messages = this.changes.together(values, () => ids.forEach((id, i) => this.publish(shared, id, values[i])))
    return isNew && ids.length === shared.clocks.size ? messages : undefined
  }
}

/** What a side decides while changes are collected. */
export interface Collector {
  sends(shared: Shared, id: number): boolean
  /** The scene has removed the entity, or given it another identity. */
  unshare(shared: Shared): void
}

/** What `ClientSide` and `ServerSide` both do with the shared state. */
export interface Side extends Collector {
  /** Queues all that the tick has to say about the state. */
  flush(outbox: readonly number[]): void
  /** The scene gave one of its entities the fixed id of a received one. */
  claim(shared: Shared, entity: Entity): void
}

/** Which players have which entities, where not all have all. */
export interface Audiences {
  has(shared: Shared, address: string): boolean
  /** Must follow each message about a component that is queued in `SharedState.changes`. */
  noteChange(shared: Shared, componentId: number): void
  /** Must follow each removal that is queued there. */
  noteRemoval(shared: Shared): void
  /** The packets with the tick's removals that all must hear of. They go first, since a fixed id may be in use again. */
  takeRemovals(): Uint8Array[]
  /** Sends each player their share of a tick's packets of changes; as parts of the state, to those who are joining. */
  send(changes: Uint8Array[], joiners: string[]): void
  /** Begins a transfer of the whole state to these players. Returns the entities, parents first. */
  startAnew(addresses: string[]): Shared[]
  /** Returns a function that adds an entity to the transfer of those who may have it, and returns the bytes that it added. */
  admitterFor(addresses: string[]): (shared: Shared) => number
  /** Sends what was added, as parts of the state. */
  sendAdmitted(): void
}
