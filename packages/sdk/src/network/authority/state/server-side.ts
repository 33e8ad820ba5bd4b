/** The server's copy of the shared state, which is the truth. It takes in only what the ChangeValidator accepts. */
import { PacketKind } from '@diorama/crdt'
import type { Entity } from '@diorama/ecs'
import { codecOf, componentNumberFromName, createInput, type DioramaHost, encodeToBytes } from '@diorama/ecs/internal'
import { adoptTransform, TRANSFORM } from '../../authored-values.js'
import { endsMove } from '../../shared-tweens.js'
import { Corrections } from './corrections.js'
import type { ChangeValidator, Verdict } from '../validation/change-validator.js'
import { type Proposal, readProposals, type Write } from '../validation/proposals.js'
import { type Post, type Refuse } from '../protocol.js'
import { Quotas } from '../validation/quotas.js'
import type { Shared, SharedState, Side } from './shared-state.js'
import { StateTransfers } from './state-transfers.js'
import { Tombstones } from './tombstones.js'

/** What a component costs the server besides its bytes. */
const OVERHEAD_BYTES = 64
/** Off the list, these leave players with nothing to see, which an author who is used to peers does not expect. */
const DRAWN = /* @__PURE__ */ ['GltfContainer', 'MeshRenderer', 'Material', 'TextShape'].map((name) =>
  componentNumberFromName(`core::${name}`)
)

export class ServerSide implements Side {
  /** While it is set, players wait for the state. */
  isStarting = true
  private readonly quotas: Quotas
  private readonly tombstones = new Tombstones()
  private readonly corrections: Corrections
  private readonly transfers: StateTransfers
  /** The clock of each entity's last Transform that a tween left, and that no scene wrote. */
  private readonly tweenedClocks = new WeakMap<Shared, number>()
  /** Hashing is slow, and a player's new entities come in a row. */
  private lastHashed = { address: '', networkId: 0 }

  constructor(
    private readonly state: SharedState,
    readonly post: Post,
    private readonly refuse: Refuse,
    private readonly validator: ChangeValidator,
    host: DioramaHost['server']
  ) {
    this.quotas = new Quotas((shared, id) => state.valueOf(shared, id)?.length ?? 0, host?.limits)
    this.corrections = new Corrections(state, post)
    this.transfers = new StateTransfers(state, this.tombstones, post, host?.hasRoomForState)
  }

  /** A player's list alone reveals nothing: the server may have put a secret on that player's entity. */
  sends(shared: Shared, id: number): boolean {
    const { state } = this
    if (!state.isListed(shared, id)) return false
    if (shared.isListedHere || shared.clocks.has(id) || state.describing.includes(id)) return true
    const store = state.storeOf(id)
    if (!store?.live.has(shared.entity)) return false
    const text = `Players will not get the ${store.name} that the server gave entity ${shared.entity}, since a player made that entity and its list. To share it, call syncEntity on the server.`
    state.core.faults.warn(`withheld ${store.name}`, text)
    return false
  }

  unshare(shared: Shared): void {
    this.state.publishRemoval(shared)
    this.state.forget(shared)
    this.tombstones.add(shared)
    this.quotas.release(shared)
  }

  /** The server's values replace those of the player who was there first. */
  claim(shared: Shared, entity: Entity): void {
    this.quotas.release(shared)
    this.state.replace(shared, entity)
    this.state.unannounced.add(shared)
  }

  receive(packet: Uint8Array, sender: string): void {
    if (packet[0] === PacketKind.StateRequest) return this.transfers.owe(sender)
    if (packet[0] !== PacketKind.Changes) return this.refuse(sender, 'a kind of packet that no player sends')
    if (this.corrections.isFarBehind(sender))
      return this.refuse(sender, 'changes that came faster than they could be corrected')
    const { proposals, isSound } = readProposals(packet)
    if (!isSound) this.refuse(sender, 'a kind of message that no player sends')
    for (const proposal of this.validator.inOrder(proposals)) this.consider(proposal, sender)
  }

  flush(outbox: readonly number[]): void {
    const { state } = this
    for (const shared of state.collect(outbox, this)) this.publishListed(shared)
    for (const shared of state.unannounced) this.publishListed(shared)
    if (state.released.size > 0) this.publishReleased()
    const changes = state.changes.take()
    const { audiences } = state
    const forAll = audiences ? audiences.takeRemovals() : changes
    for (const packet of forAll) this.post(packet)
    this.transfers.relay(forAll)
    audiences?.send(changes, this.transfers.joiners)
    this.corrections.send()
    if (!this.isStarting) this.transfers.advance()
    this.quotas.endTick()
  }

  /** Shares where a Tween or an AvatarAttach has left each entity, since nothing else would tell a joiner. */
  private publishReleased(): void {
    const { state } = this
    for (const shared of state.released) {
      if (state.byEntity.get(shared.entity) !== shared) continue
      if (adoptTransform(state.core, shared.entity) && this.sends(shared, TRANSFORM)) {
        state.publish(shared, TRANSFORM, state.valueOf(shared, TRANSFORM))
        this.tweenedClocks.set(shared, shared.clocks.get(TRANSFORM)!)
      } else if (shared.clocks.has(TRANSFORM)) {
        // A player may have been moved by a tween of their own that was replaced here before it ran.
        state.repeat(shared, TRANSFORM)
      }
    }
    state.released.clear()
  }

  /** A player who ends a tween and then moves its entity must not lose to the Transform that the tween left. */
  private crossesTweenedTransform(shared: Shared, { id, clock }: Write): boolean {
    return id === TRANSFORM && clock === shared.clocks.get(id) && clock === this.tweenedClocks.get(shared)
  }

  private publishListed(shared: Shared): void {
    const { state } = this
    for (const id of shared.clocks.keys()) if (!state.isListed(shared, id)) shared.clocks.delete(id)
    this.tombstones.delete(shared)
    const messages = state.publishListed(shared, this)
    shared.encoded = messages && [messages]
    this.validator.warnOfOpenComponents(shared)
    for (const id of DRAWN) {
      const store = state.storeOf(id)
      if (!store?.live.has(shared.entity) || state.isListed(shared, id)) continue
      const text = `Players will not get the ${store.name} of entity ${shared.entity}: a server sends only listed components. Add it to the list of syncEntity.`
      state.core.faults.warn(store.name, text)
    }
  }

  private consider(proposal: Proposal, sender: string): void {
    const { state, corrections } = this
    const { writes } = proposal
    const known = state.find(proposal)
    const isOffer = writes.some(({ id }) => id === state.identities.id)
    const correctAll = (): void =>
      corrections.add(
        sender,
        proposal,
        writes.map(({ id }) => id),
        true
      )
    // An honest write may cross the news that the entity is withheld, so this counts as no refusal.
    if (known && state.audiences?.has(known, sender) === false) return correctAll()
    // The entity's removal is about to go to all. A player who offers the id anew may take that for their offer's answer.
    if (known && state.core.isDead(known.entity)) return isOffer ? correctAll() : undefined

    if (known && (isOffer || state.unannounced.has(known))) {
      // Two made one fixed id at once. The server's stands.
      correctAll()
    } else if (known) {
      for (const write of writes) this.change(known, write, sender)
    } else {
      const verdict = isOffer ? this.create(proposal, sender) : undefined
      if (verdict) this.refuse(sender, verdict)
      if (verdict || !isOffer) return correctAll()
    }
    if (proposal.removes) this.remove(state.find(proposal)!, sender)
  }

  private create(proposal: Proposal, sender: string): Verdict {
    const { state } = this
    if (proposal.networkId !== 0 && proposal.networkId !== this.networkIdOf(sender))
      return "an entity under another's network id"
    if (this.tombstones.bars(proposal)) return 'an entity that was removed'

    const entity = state.engine.addEntity()
    const shared = state.add(entity, proposal, false)
    const latest = new Map(proposal.writes.map((write) => [write.id, write]))
    const writes = [...latest.values()].filter(({ data }) => data)
    for (const { id, data } of writes) state.localize(entity, id, createInput(data!))
    const size = writes.reduce((sum, { data }) => sum + OVERHEAD_BYTES + data!.length, 0)
    const verdict = this.quotas.charge(shared, sender, size) ?? this.validator.creation(shared, writes, sender)
    if (verdict) {
      this.quotas.release(shared)
      state.forget(shared)
      state.engine.removeEntity(entity)
      return verdict
    }

    const { creators, describing } = state
    const data = encodeToBytes(codecOf(creators.schema, creators.name), { address: sender })
    const rank = ({ id }: Write): number => describing.indexOf(id) >>> 0
    this.tombstones.delete(proposal)
    for (const write of [...writes, { id: creators.id, clock: 1, data }].sort((a, b) => rank(a) - rank(b)))
      this.accept(shared, write, sender)
    this.validator.warnOfOpenComponents(shared)
  }

  private change(shared: Shared, write: Write, sender: string): void {
    if (write.data) this.state.localize(shared.entity, write.id, createInput(write.data))
    const isRelease = endsMove(write.id, write.data)
    if (!this.validator.isOutdated(shared, write) || this.crossesTweenedTransform(shared, write)) {
      const verdict = this.validator.change(shared, write, sender) ?? this.charge(shared, write, sender)
      if (!verdict && isRelease) this.state.released.add(shared)
      if (!verdict) return this.accept(shared, write, sender)
      this.refuse(sender, verdict)
    }
    this.corrections.add(sender, shared, isRelease && shared.clocks.has(TRANSFORM) ? [TRANSFORM, write.id] : [write.id])
  }

  private remove(shared: Shared, sender: string): void {
    const verdict = this.validator.removal(shared, sender)
    if (verdict) {
      this.refuse(sender, verdict)
      return this.corrections.add(sender, shared, [], true)
    }
    this.unshare(shared)
    this.state.engine.removeEntity(shared.entity)
  }

  /** The clock moves by one whatever the player says, or one huge timestamp would outrank all later writes. */
  private accept(shared: Shared, { id, clock, data }: Write, sender: string): void {
    this.state.apply(shared.entity, id, data && createInput(data))
    this.state.publish(shared, id, data)
    this.validator.accepted(shared, id, sender)
    if (clock > (shared.clocks.get(id) ?? 0)) this.corrections.add(sender, shared, [id])
  }

  private charge(shared: Shared, { id, data }: Write, sender: string): Verdict {
    const { state, quotas } = this
    if (shared.clocks.has(id) && data?.length === state.valueOf(shared, id)?.length) return
    if (!quotas.has(shared)) return quotas.chargeGrowth(shared, id, sender, data?.length ?? 0)
    let size = OVERHEAD_BYTES + (data?.length ?? 0)
    for (const other of shared.clocks.keys())
      if (other !== id) size += OVERHEAD_BYTES + (state.valueOf(shared, other)?.length ?? 0)
    return quotas.charge(shared, this.validator.creatorOf(shared.entity), size)
  }

  private networkIdOf(address: string): number {
    if (address !== this.lastHashed.address) this.lastHashed = { address, networkId: componentNumberFromName(address) }
    return this.lastHashed.networkId
  }
}
