/** The shared entities as the room knows them: local changes out, and peers' changes in. */
import { comparePayloads, CrdtMessageType, type Message, MessageReader } from '@diorama/crdt'
import type { Entity, IEngine } from '@diorama/ecs'
import * as components from '@diorama/ecs/components'
import { coreOf, createInput, type EngineCore, LwwStore, storeOf } from '@diorama/ecs/internal'
import { isIdTaken } from '../api.js'
import { adoptTransform, authoredPayload, authoredWrites, liveSlotOf, TRANSFORM } from '../authored-values.js'
import { CommsMessage } from '../binary-message-bus.js'
import { applyRemote, type ChangeListener, payloadOf, readChanges } from '../engine-records.js'
import { NEVER_SYNCED } from '../never-synced.js'
import { type NetworkIdentity, PacketWriter, tooLarge } from '../packets.js'
import { endsMove, TWEEN, TweenArrivals } from '../shared-tweens.js'
import { type Entry, FIRST_EPOCH, SharedEntities, type SharedEntity } from './shared-entities.js'

type Relay = (message: Message) => void

export class PeerState implements ChangeListener<SharedEntity> {
  readonly entities = new SharedEntities()
  /** What is to be broadcast at the end of the tick. */
  readonly changes = new PacketWriter([CommsMessage.CRDT])
  private readonly core: EngineCore
  private readonly identities: ReturnType<typeof components.NetworkEntity>
  private readonly lists: ReturnType<typeof components.SyncComponents>
  /** The components that describe sharing itself. They are always sent, and before an entity's others. */
  private readonly describing: number[]
  /** The state of entities that the room had before this scene gave their fixed ids to entities of its own. */
  private readonly inherited: Uint8Array[] = []
  private readonly arrivals: TweenArrivals

  constructor(private readonly engine: IEngine) {
    this.core = coreOf(engine)
    this.arrivals = new TweenArrivals(this.core)
    this.identities = components.NetworkEntity(engine)
    this.lists = components.SyncComponents(engine)
    this.describing = [this.identities, this.lists, components.NetworkParent(engine)].map((each) => each.componentId)

    // Editors write these two components, and never call syncEntity.
    storeOf(this.identities).watchers.push((entity, identity) => {
      if (this.entities.byEntity.has(entity)) return
      if (!isIdTaken(this.core, entity, this.entities.find(identity), identity.entityId)) this.share(entity, identity)
    })
    storeOf(this.lists).watchers.push((entity) => this.relist(entity))
  }

  share(entity: Entity, identity: NetworkIdentity): void {
    const { entities } = this
    const standIn = entities.find(identity)
    if (standIn && this.core.isDead(standIn.entity)) {
      this.unshare(standIn)
    } else if (standIn) {
      const state = new PacketWriter([])
      this.dumpEntity(standIn, state)
      this.inherited.push(...state.take())
      entities.forget(standIn)
      this.engine.removeEntity(standIn.entity)
    }
    const last = entities.deletedEpoch(identity)
    entities.add(
      entity,
      identity,
      true,
      last === undefined ? 0 : Math.max(last + 1, FIRST_EPOCH, Math.floor(Date.now() / 1000))
    )
    this.relist(entity)
  }

  /** The local entity for one of the room's, made if need be. A deleted one has none. */
  resolve(identity: NetworkIdentity): SharedEntity | undefined {
    const { entities } = this
    const known = entities.find(identity)
    if (known || entities.deletedEpoch(identity) !== undefined) return known
    return entities.add(this.engine.addEntity(), identity, false)
  }

  /** Queues the tick's changes. Those to what the room has not heard of yet wait for `announce`. */
  collect(outbox: readonly number[]): void {
    readChanges(this.core, outbox, 0, this.entities.byEntity, this)
  }

  changed(shared: SharedEntity, id: number, payload: Uint8Array | undefined): void {
    const entry = shared.entries.get(id)
    // Most changes are Transforms, which are spared the call.
    if (id !== TRANSFORM && endsMove(id, payload)) this.shareTransformLeftBy(shared, id)
    if (entry === undefined) {
      if (payload && !this.entities.unannounced.has(shared))
        this.publish(shared, id, shared.epoch + 1, payload, this.changes)
    } else if (entry.listed) {
      entry.value = undefined
      entry.sentAt = this.core.tick
      if (id === TWEEN) this.write(this.changes, shared, id, ++entry.clock, payload)
      else if (!this.changes.write(shared, id, ++entry.clock, payload)) this.reportTooLarge(shared, id, payload!)
      if (shared.sharesTweens && id === TRANSFORM) this.repeatAbsentTween(shared)
    }
  }

  /** This Transform may cross a peer's Tween. That peer then learns that it must play its Tween over the Transform. */
  private repeatAbsentTween(shared: SharedEntity): void {
    const entry = shared.entries.get(TWEEN)
    // A delete of this tick may go out here under the old clock, where it loses to the Tween, and again under its own.
    if (liveSlotOf(this.core, shared.entity, TWEEN) || entry?.value) return
    this.write(this.changes, shared, TWEEN, entry?.clock ?? shared.epoch, undefined)
  }

  /** The component that moved the entity is changing, so nothing else will tell a joiner where it has left it. */
  private shareTransformLeftBy(shared: SharedEntity, id: number): void {
    const { entity } = shared
    if (this.isListed(entity, id) && adoptTransform(this.core, entity))
      this.changed(shared, TRANSFORM, payloadOf(this.core, entity, TRANSFORM))
  }

  /**
   * Starts to share the entities that waited, with those of their components that the room lacks.
   *
   * A `founder` has nobody to tell of fixed-id entities, and its writes so far count. A `joiner` may yet get more of the
   * room's state, so its values for fixed ids go out with a clock that loses to any. One who is still `waiting` holds
   * fixed ids back.
   */
  announce(role?: 'founder' | 'joiner' | 'waiting'): void {
    // An entity that has just taken over a fixed id waits one tick more, for its state.
    if (this.inherited.length > 0) return
    for (const shared of this.entities.unannounced) {
      if (role === 'waiting' && shared.networkId === 0) continue
      this.entities.unannounced.delete(shared)
      const standing = shared.networkId === 0 ? role : undefined
      const slots = this.core.slotsOf(shared.entity).reverse()
      const rank = (id: number): number => (this.describing.indexOf(id) + 4) % 4
      const written = slots.flatMap((slot) =>
        slot.owner instanceof LwwStore && slot.record ? { id: slot.owner.id, slot } : []
      )
      for (const { id, slot } of written.sort((a, b) => rank(a.id) - rank(b.id))) {
        if (shared.entries.has(id)) continue
        const writes = standing === 'founder' ? authoredWrites(this.core, slot) : standing === 'joiner' ? 0 : 1
        this.publish(
          shared,
          id,
          shared.epoch + writes,
          authoredPayload(this.core, slot),
          standing === 'founder' ? undefined : this.changes
        )
      }
    }
  }

  /** Everything that a peer needs to catch up, deletes included; or only what this peer has sent since a tick. */
  dump(into: PacketWriter, since = 0): void {
    for (const identity of this.entities.deletes()) if (identity.sentAt >= since) into.writeEntityDelete(identity)
    for (const shared of this.entities.byEntity.values()) this.dumpEntity(shared, into, since)
  }

  applyInherited(relay: Relay): void {
    if (this.inherited.length > 0) for (const state of this.inherited.splice(0)) this.apply(state, true, relay)
  }

  /** Applies a peer's messages. `isState` tells a dump from new changes. */
  apply(batch: Uint8Array, isState: boolean, relay: Relay): void {
    const reader = new MessageReader(batch)
    /** The entity whose Transform the last message was about. */
    let placed: SharedEntity | undefined
    while (reader.next()) {
      const { type, componentId } = reader
      if (type < CrdtMessageType.PUT_COMPONENT_NETWORK || type > CrdtMessageType.DELETE_ENTITY_NETWORK) continue
      let shared = this.entities.find(reader)
      if (shared && this.isUnknownToRoom(shared)) shared = this.changeIdentity(shared)
      if (type === CrdtMessageType.DELETE_ENTITY_NETWORK) {
        this.entities.markDeleted(reader)
        if (shared) this.engine.removeEntity(shared.entity)
        continue
      }
      if (NEVER_SYNCED.has(componentId)) continue
      if (componentId === this.identities.componentId && reader.timestamp >= FIRST_EPOCH)
        shared = this.beginEpoch(reader)
      shared ??= this.resolve(reader)
      if (!shared || reader.timestamp < shared.epoch) continue
      const isApplied = this.applyWrite(shared, reader, isState, relay)
      if (!shared.sharesTweens) continue
      if (componentId === TRANSFORM && isApplied) this.noteTransform(shared)
      // Other bundles send a Tween by itself, and do not share the Transform that the one before it has left.
      else if (componentId === TWEEN && placed === shared) this.arrivals.noteTween(shared.entity, isApplied)
      placed = componentId === TRANSFORM ? shared : undefined
    }
    if (reader.fault) this.core.faults.report(new Error(`Refused: ${reader.fault}.`), "a peer's packet")
  }

  /** Call this once all of the tick's packets are applied. */
  settleTweens(relay: Relay): void {
    this.arrivals.settle((entity, id, payload) => this.show(entity, id, payload, relay))
  }

  private noteTransform(shared: SharedEntity): void {
    this.arrivals.noteTransform(shared.entity)
    // The room may have no Tween for this entity, in which case it is about to get this scene's.
    if (this.entities.unannounced.has(shared)) this.arrivals.noteTween(shared.entity, false)
  }

  /** Returns whether the write has become the room's value. */
  private applyWrite(shared: SharedEntity, message: MessageReader, isState: boolean, relay: Relay): boolean {
    const { entity, entries } = shared
    const { componentId, timestamp: clock, bytes, dataStart, dataEnd } = message
    const data = message.type === CrdtMessageType.PUT_COMPONENT_NETWORK ? bytes.slice(dataStart, dataEnd) : undefined
    const entry = entries.get(componentId)
    if (entry && (clock - entry.clock || comparePayloads(data, this.valueOf(entity, componentId, entry))) <= 0)
      return false

    const listed = entry?.listed ?? this.isListed(entity, componentId)
    const keepsLocalValue = isState && shared.isOwn && !listed && liveSlotOf(this.core, entity, componentId)
    if (!keepsLocalValue && !this.show(entity, componentId, data, relay)) return false
    entries.set(componentId, { clock, listed, value: data ?? null, sentAt: 0 })
    return true
  }

  /** Gives the scene and its renderer one of the room's values. Returns false if the component refuses the bytes. */
  private show(entity: Entity, componentId: number, data: Uint8Array | undefined, relay: Relay): boolean {
    const store = this.core.components.get(componentId)
    const slot = store instanceof LwwStore ? (store.live.get(entity) ?? this.core.slotOf(entity, store)) : undefined
    // A component that this scene does not define is kept, for later joiners whose scenes do.
    if (!slot) return true
    const timestamp = this.core.heap.timestamp(slot.record) + 1
    if (!applyRemote(this.core, store as LwwStore, slot, entity, data && createInput(data))) return false
    const type = data ? CrdtMessageType.PUT_COMPONENT : CrdtMessageType.DELETE_COMPONENT
    relay({ type, entityId: entity, componentId, timestamp, data } as Message)
    return true
  }

  /** A fixed id has a new holder, unless this epoch is already known. */
  private beginEpoch(message: MessageReader): SharedEntity | undefined {
    const { entities } = this
    const epoch = message.timestamp - 1
    const holder = entities.find(message)
    if (holder) holder.epoch = Math.max(holder.epoch, epoch)
    else if (epoch > (entities.deletedEpoch(message) ?? 0))
      return entities.add(this.engine.addEntity(), message, false, epoch)
    return holder
  }

  /** The room knows an identity that was never announced, so this player used it in an earlier visit. */
  private changeIdentity(shared: SharedEntity): undefined {
    const identity = this.entities.unusedIdentity(shared.networkId, shared.entityId)
    const parents = components.NetworkParent(this.engine)
    for (const [child, parent] of this.core.networkParents) {
      if (parent === shared.entity) Object.assign(parents.getMutable(child), identity)
    }
    this.entities.forget(shared)
    this.entities.add(shared.entity, identity, true)
    this.relist(shared.entity)
    Object.assign(this.identities.getMutable(shared.entity), identity)
  }

  /** A component that has just come onto the list may have changed while it was off it. */
  private relist(entity: Entity): void {
    const shared = this.entities.byEntity.get(entity)
    if (!shared) return
    shared.sharesTweens = this.isListed(entity, TWEEN) && this.isListed(entity, TRANSFORM)
    for (const [id, entry] of shared.entries) {
      const wasListed = entry.listed
      entry.listed = this.isListed(entity, id)
      // Off the list, the local value is free to part from the room's.
      if (!entry.listed && entry.value === undefined) entry.value = payloadOf(this.core, entity, id)?.slice() ?? null
      if (wasListed || !entry.listed || !this.core.components.has(id)) continue
      const local = payloadOf(this.core, entity, id)
      if (comparePayloads(local, this.valueOf(entity, id, entry)) !== 0)
        this.publish(shared, id, entry.clock + 1, local, this.changes)
    }
  }

  /** The room may know a fixed id whether or not this peer has announced it. */
  private isUnknownToRoom(shared: SharedEntity): boolean {
    return shared.networkId !== 0 && this.entities.unannounced.has(shared)
  }

  private isListed(entity: Entity, id: number): boolean {
    return this.describing.includes(id) || (this.lists.getOrNull(entity)?.componentIds.includes(id) ?? false)
  }

  private valueOf(entity: Entity, id: number, entry: Entry): Uint8Array | undefined {
    return entry.value === undefined ? payloadOf(this.core, entity, id) : (entry.value ?? undefined)
  }

  private publish(
    shared: SharedEntity,
    id: number,
    clock: number,
    payload: Uint8Array | undefined,
    into?: PacketWriter
  ): void {
    const listed = this.isListed(shared.entity, id)
    if (NEVER_SYNCED.has(id) || !(payload || listed)) return
    shared.entries.set(id, { clock, listed, value: payload?.slice() ?? null, sentAt: into ? this.core.tick : 0 })
    if (into) this.write(into, shared, id, clock, payload)
  }

  /** A Tween goes directly after the room's Transform, which tells the receiver that the two belong together. */
  private write(
    into: PacketWriter,
    shared: SharedEntity,
    id: number,
    clock: number,
    payload: Uint8Array | undefined
  ): void {
    const start = id === TWEEN && shared.sharesTweens && shared.entries.get(TRANSFORM)
    if (start) {
      const transform = this.valueOf(shared.entity, TRANSFORM, start)
      into.keepTogether([transform, payload])
      into.write(shared, TRANSFORM, start.clock, transform)
    }
    if (!into.write(shared, id, clock, payload)) this.reportTooLarge(shared, id, payload!)
  }

  private dumpEntity(shared: SharedEntity, into: PacketWriter, since = 0): void {
    for (const id of new Set([...this.describing, ...shared.entries.keys()])) {
      const entry = shared.entries.get(id)
      if (entry && entry.sentAt >= since)
        this.write(into, shared, id, entry.clock, this.valueOf(shared.entity, id, entry))
    }
  }

  unshare(shared: SharedEntity): void {
    if (this.isUnknownToRoom(shared)) return this.entities.forget(shared)
    this.changes.writeEntityDelete(shared)
    this.entities.markDeleted(shared, this.core.tick)
  }

  private reportTooLarge({ entity }: SharedEntity, id: number, payload: Uint8Array): void {
    const name = this.core.components.get(id)?.definition.componentName ?? id
    this.core.faults.report(tooLarge(payload), `${name} on entity ${entity}`)
  }
}
