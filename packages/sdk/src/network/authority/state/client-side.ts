/** A player's copy of the shared state. Its writes take effect at once, and the server's word undoes them. */
import { comparePayloads, CrdtMessageType, MessageReader, PacketKind } from '@diorama/crdt'
import type { Entity } from '@diorama/ecs'
import { createInput, type Input } from '@diorama/ecs/internal'
import { adoptTransform, TRANSFORM } from '../../authored-values.js'
import { keyOf, type NetworkIdentity } from '../../packets.js'
import { TWEEN, TweenArrivals } from '../../shared-tweens.js'
import { type Post } from '../protocol.js'
import type { ServerShapes } from '../shapes/server-shapes.js'
import { STATE_REQUEST } from '../shapes/shape-packets.js'
import type { Shared, SharedState, Side } from './shared-state.js'

/** The player asks for the state again if no part of it has come for this long. */
const RETRY_MS = 2000

export class ClientSide implements Side {
  hasState = false
  /** When to ask for the state; never while there is no connection. */
  private askAt = Infinity
  private parts: Uint8Array[] = []
  /** Entities removed here. Until the server answers that, what it says of them is out of date. */
  private readonly removed = new Set<string>()
  /** Entities that were here before the server described them, and the components that they may wrongly have. */
  private readonly unsettled = new Map<Shared, number[]>()
  private readonly claims = new Map<Shared, Entity>()
  /** Entities whose Tween this player has changed. The server answers that with the Transform that its own tween left. */
  private readonly awaitingTransform = new WeakSet<Shared>()
  private readonly arrivals: TweenArrivals

  constructor(
    private readonly state: SharedState,
    private readonly post: Post,
    private readonly shapes: ServerShapes
  ) {
    this.arrivals = new TweenArrivals(state.core)
  }

  get isReceivingState(): boolean {
    return this.parts.length > 0
  }

  setConnected(isConnected: boolean): void {
    this.hasState = false
    this.parts = []
    this.askAt = isConnected ? 0 : Infinity
  }

  sends(shared: Shared, id: number): boolean {
    const { state } = this
    // A component with a clock is on the server's list, whatever this scene has just made of its own.
    const isSent = this.hasState && id !== state.creators.id && (shared.clocks.has(id) || state.isListed(shared, id))
    // A value whose schema differs is sent all the same, so that the server refuses a new entity with it as a whole.
    if (isSent && this.shapes.unlike.has(id)) this.shapes.use(id)
    return isSent
  }

  unshare(shared: Shared): void {
    if (this.hasState && !this.state.unannounced.has(shared)) {
      this.state.publishRemoval(shared)
      this.removed.add(keyOf(shared))
    }
    this.state.forget(shared)
  }

  /** A claim waits for the next tick, since the scene may still be creating the entity's components. */
  claim(shared: Shared, entity: Entity): void {
    this.claims.set(shared, entity)
  }

  /** Finds an entity as `SharedState.find` does, but counts a waiting claim as if it had taken effect. */
  holderOf(identity: NetworkIdentity): Pick<Shared, 'entity' | 'isOwn'> | undefined {
    const shared = this.state.find(identity)
    const entity = shared && this.claims.get(shared)
    return entity === undefined || this.state.core.isDead(entity) ? shared : { entity, isOwn: true }
  }

  adoptClaimed(): void {
    if (this.claims.size === 0) return
    const { state } = this
    for (const [shared, entity] of this.claims) {
      if (state.core.isDead(entity)) continue
      if (state.find(shared) === shared && state.core.isDead(shared.entity)) this.unshare(shared)
      if (state.find(shared) !== shared) {
        state.add(entity, shared, true)
        continue
      }
      const values = Array.from(shared.clocks.keys(), (id) => [id, state.settledValueOf(shared, id)] as const)
      state.replace(shared, entity)
      this.unsettled.set(shared, [...state.listOf(shared)])
      for (const [id, data] of values) {
        if (this.shapes.unlike.has(id) && !this.shapes.use(id)) continue
        const input = data && createInput(data)
        if (input) state.localize(entity, id, input)
        state.apply(entity, id, input)
      }
    }
    this.claims.clear()
    this.settle()
  }

  receive(packet: Uint8Array): void {
    const [kind] = packet
    if (kind === PacketKind.State && packet.length > 1) {
      this.parts.push(packet)
      this.askAt = Math.max(this.askAt, Date.now() + RETRY_MS)
    } else if (kind === PacketKind.State) this.takeState()
    else if (this.hasState) this.applyPacket(packet, kind === PacketKind.Correction)
  }

  /** Deletes what newly described entities have here, and lack on the server. */
  settle(): void {
    if (this.unsettled.size === 0) return
    const { state } = this
    for (const [shared, before] of this.unsettled) {
      for (const id of [...before, ...state.listOf(shared), state.links.id, state.creators.id])
        if (!shared.clocks.has(id) && (state.isListed(shared, id) || !shared.isOwn)) this.apply(shared, id, undefined)
    }
    this.unsettled.clear()
  }

  /** Call this once all of the tick's packets are applied. */
  settleTweens(): void {
    this.arrivals.settle((entity, id, payload) => this.state.apply(entity, id, payload && createInput(payload)))
  }

  flush(outbox: readonly number[]): void {
    const { state } = this
    for (const shared of state.collect(outbox, this)) state.publishListed(shared, this)
    if (state.released.size > 0) this.adoptReleased()
    if (this.hasState) for (const shared of state.unannounced) state.publishListed(shared, this)
    for (const packet of state.changes.take()) this.post(packet)
    if (this.hasState || Date.now() < this.askAt) return
    this.askAt = Date.now() + RETRY_MS
    this.post(STATE_REQUEST)
  }

  /** The server's next word on each of these Transforms must be compared with where this player's tweens left it. */
  private adoptReleased(): void {
    const { core, released } = this.state
    for (const shared of released) {
      adoptTransform(core, shared.entity)
      this.awaitingTransform.add(shared)
    }
    released.clear()
  }

  /** The whole state replaces all that was received. What this scene made, and the server lacks, is offered anew. */
  private takeState(): void {
    const { state } = this
    this.shapes.stopWaiting()
    const earlier = Array.from(state.byEntity.values())
    for (const shared of earlier) {
      this.unsettled.set(shared, [...shared.clocks.keys()])
      shared.clocks.clear()
    }
    this.removed.clear()
    for (const part of this.parts.splice(0)) this.applyPacket(part, true)
    for (const shared of earlier) {
      if (shared.clocks.size > 0 || state.byEntity.get(shared.entity) !== shared) continue
      this.unsettled.delete(shared)
      if (shared.isOwn) state.unannounced.add(shared)
      else this.remove(shared)
    }
    this.settle()
    this.hasState = this.askAt !== Infinity
  }

  /** A joiner spends its time here, so an entity's messages in a row share one lookup, and payloads are not copied. */
  private applyPacket(packet: Uint8Array, isFinal: boolean): void {
    const { state, removed } = this
    const { unlike } = this.shapes
    const [identityId, listId] = state.describing
    const reader = new MessageReader(packet.subarray(1))
    const input = createInput(reader.bytes)
    let shared: Shared | undefined
    while (reader.next()) {
      const { type, componentId } = reader
      if (type < CrdtMessageType.PUT_COMPONENT_NETWORK || type > CrdtMessageType.DELETE_ENTITY_NETWORK) continue
      const isPut = type === CrdtMessageType.PUT_COMPONENT_NETWORK
      const isRemoval = type === CrdtMessageType.DELETE_ENTITY_NETWORK
      const isOpening = isPut && componentId === identityId
      if (removed.size > 0 && removed.has(keyOf(reader))) {
        if (isRemoval || (isOpening && isFinal)) removed.delete(keyOf(reader))
        if (!(isOpening && isFinal)) continue
      }
      if (!shared || shared.entityId !== reader.entityId || shared.networkId !== reader.networkId)
        shared = state.find(reader)
      if (isOpening && !shared) shared = state.add(state.engine.addEntity(), reader, false)
      else if (isOpening && state.unannounced.delete(shared!)) this.unsettled.set(shared!, [])
      if (!shared) continue
      // See `SharedState.writeWithheld`. This scene's own entity stays as it is, until the server describes it again.
      const isWithheld = !isPut && !isRemoval && componentId === identityId
      if (isWithheld && shared.isOwn) continue
      if (isRemoval || isWithheld) {
        shared = void this.remove(shared)
        continue
      }

      const { entity, clocks } = shared
      const { timestamp } = reader
      const clock = clocks.get(componentId)
      if (componentId === TWEEN) this.arrivals.noteTween(entity, false)
      // No version of a list may be passed over, since the server forgets a component that leaves it.
      if (timestamp < clock! && !isFinal && componentId !== listId) continue
      clocks.set(componentId, timestamp)
      if (isPut && unlike.has(componentId) && !this.shapes.use(componentId)) {
        // This bundle cannot read the value. Its own entity keeps what it has, since the scene's code counts on that.
        if (!shared.isOwn && state.storeOf(componentId)?.live.has(entity)) state.apply(entity, componentId, undefined)
        continue
      }
      input.at = reader.dataStart
      input.end = reader.dataEnd
      if (isPut) state.localize(entity, componentId, input)
      const isAwaited = componentId === TRANSFORM && this.awaitingTransform.delete(shared)
      const mayBeKnown = isAwaited || (clock === undefined ? this.unsettled.has(shared) : timestamp <= clock)
      if (!mayBeKnown || !this.holds(shared, componentId, isPut ? input : undefined))
        this.apply(shared, componentId, isPut ? input : undefined)
      if (componentId === listId && clock !== undefined) this.relist(shared)
    }
  }

  private apply(shared: Shared, id: number, input: Input | undefined): void {
    const { entity } = shared
    if (id === TRANSFORM) this.arrivals.noteTransform(entity)
    else if (id === TWEEN && this.state.isListed(shared, TRANSFORM)) this.arrivals.noteTween(entity, true)
    this.state.apply(entity, id, input)
  }

  /** The echo of this player's own write, or a state that is here already, must not fire onChange again. */
  private holds(shared: Shared, id: number, input: Input | undefined): boolean {
    return comparePayloads(input?.bytes.subarray(input.at, input.end), this.state.valueOf(shared, id)) === 0
  }

  private relist(shared: Shared): void {
    const dropped = [...shared.clocks.keys()].filter((id) => !this.state.isListed(shared, id))
    for (const id of dropped) shared.clocks.delete(id)
    this.unsettled.set(shared, [...(this.unsettled.get(shared) ?? []), ...dropped])
  }

  private remove(shared: Shared): void {
    const { state } = this
    state.forget(shared)
    state.engine.removeEntity(shared.entity)
    this.unsettled.delete(shared)
  }
}
