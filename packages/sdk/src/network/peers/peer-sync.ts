/**
 * Shares entities among the players of a scene that has no server, over the host's binary bus.
 *
 * Every peer holds the whole state and broadcasts its own changes, and the last writer wins. `PeerState` merges the
 * changes, `SharedEntities` maps the room's entities to local ones, and `Joining` decides who gives a newcomer the state.
 */
import type { Message } from '@diorama/crdt'
import type { Entity, IEngine } from '@diorama/ecs'
import * as components from '@diorama/ecs/components'
import { coreOf, type Network, storeOf } from '@diorama/ecs/internal'
import type { PeerMessageData } from '~system/CommunicationsController'
import type { IProfile } from '../api.js'
import { keepAuthored } from '../authored-values.js'
import { CommsMessage, decodeCommsMessage, decodeString, encodeString } from '../binary-message-bus.js'
import { Joining } from './joining.js'
import { copiesOf, PacketWriter, type SendBinary } from '../packets.js'
import { NetworkParents } from '../parents.js'
import { PeerState } from './peer-state.js'

/** Five seconds, at the usual rate: longer than any packet takes. */
const RECENT_TICKS = 150

export class PeerSync implements Network {
  readonly state: PeerState
  readonly parents: NetworkParents
  readonly joining: Joining
  private readonly realms: ReturnType<typeof components.RealmInfo>
  private inbox: Uint8Array[] = []
  private outgoing: PeerMessageData[] = []
  private isConnected = false
  /** What is done at the end of the tick, when its changes are known. */
  private role: 'founder' | 'joiner' | undefined
  private readonly owedState = new Set<string>()
  /** Peers' addresses as the host spells them, which is how it must be given them. */
  private readonly spellings = new Map<string, string>()
  private readonly requesters = new Set<string>()
  private owesCatchUp = false

  constructor(
    private readonly engine: IEngine,
    private readonly sendBinary: SendBinary,
    private readonly profile: IProfile
  ) {
    this.state = new PeerState(engine)
    this.parents = new NetworkParents(engine, {
      byEntity: this.state.entities.byEntity,
      resolve: (identity) => this.state.resolve(identity)?.entity
    })
    this.realms = components.RealmInfo(engine)
    const players = storeOf(components.PlayerIdentityData(engine)).live
    this.joining = new Joining({
      me: () => this.address,
      others: () =>
        Array.from(players.values(), (slot) => slot.value.address.toLowerCase()).filter(
          (peer) => peer !== this.address
        ),
      request: () => this.outgoing.push({ data: [Uint8Array.of(CommsMessage.REQ_CRDT_STATE)], address: [] }),
      answer: (requester) => this.owedState.add(requester),
      catchUp: () => (this.owesCatchUp = true),
      settle: (role) => (this.role = role)
    })
    storeOf(this.realms).watchers.push((_, realm) => this.setConnected(realm.isConnectedSceneRoom ?? false))
    engine.addSystem((dt) => this.joining.advance(dt), undefined, '@dcl/sdk/network')
    coreOf(engine).network = this
  }

  private get address(): string {
    return this.profile.userId?.toLowerCase() ?? ''
  }

  beforeWrite(entity: Entity, componentId: number, timestamp: number): void {
    keepAuthored(coreOf(this.engine), this.state.entities.byEntity, entity, componentId, timestamp)
  }

  receive(relay: (message: Message) => void): void {
    const { inbox, state } = this
    state.applyInherited(relay)
    if (inbox.length > 0) this.inbox = []
    for (let i = 0; i < inbox.length; i++) {
      const frame = inbox[i]
      const { messageType, sender, data } = decodeCommsMessage(frame) ?? {}
      if (!data || sender === undefined) continue
      if (messageType === CommsMessage.CRDT) {
        state.apply(data, false, relay)
      } else if (messageType === CommsMessage.REQ_CRDT_STATE) {
        this.spellings.set(sender.toLowerCase(), sender)
        this.requesters.add(sender)
        this.joining.onRequest(sender.toLowerCase())
      } else if (messageType === CommsMessage.RES_CRDT_STATE) {
        const stateAt = 1 + data[0]
        if (decodeString(data.subarray(1, stateAt)).toLowerCase() !== this.address) continue
        state.apply(data.subarray(stateAt), true, relay)
        this.joining.onAnswer()
      }
    }
    state.settleTweens(relay)
    this.parents.update(relay)
  }

  collect(outbox: readonly number[]): void {
    const { state } = this
    state.collect(outbox)
    if (state.entities.unannounced.size > 0) this.announce()
    this.role = undefined

    if (this.owesCatchUp) state.dump(state.changes)
    this.owesCatchUp = false
    const packets = state.changes.take()
    for (let i = 0; i < packets.length; i++) this.outgoing.push({ data: [packets[i]], address: [] })
    if (this.requesters.size > 0 || this.owedState.size > 0) this.answerRequests()
  }

  amend(batch: Uint8Array): void {
    this.parents.amend(batch)
  }

  send(): Promise<void> {
    const peerData = this.outgoing
    this.outgoing = []
    return this.sendBinary({ data: [], peerData }).then(this.keepPackets)
  }

  private readonly keepPackets = ({ data }: Awaited<ReturnType<SendBinary>>): void => {
    if (data?.length) this.inbox = this.inbox.concat(copiesOf(data))
  }

  private announce(): void {
    // A host that never says whether there is a room has no state to wait for.
    const isUntold = this.realms.getOrNull(this.engine.RootEntity)?.isConnectedSceneRoom === undefined
    if (isUntold && coreOf(this.engine).tick === 1) this.role = 'founder'
    if (this.joining.hasState || isUntold) this.state.announce(this.role)
    else if (this.joining.isOverdue) this.state.announce('waiting')
  }

  private setConnected(isConnected: boolean): void {
    if (isConnected === this.isConnected) return
    this.isConnected = isConnected
    if (!isConnected) return this.joining.disconnected()
    // What was sent around the time that the link dropped is lost, and there is no telling how much.
    this.owesCatchUp = true
    this.joining.connected()
  }

  private answerRequests(): void {
    // A change sent just before the requester came may not have reached those who answer, so its author repeats it.
    for (const requester of this.requesters) {
      if (this.owedState.has(requester.toLowerCase())) continue
      const writer = new PacketWriter([CommsMessage.CRDT])
      this.state.dump(writer, Math.max(1, coreOf(this.engine).tick - RECENT_TICKS))
      for (const data of writer.take()) this.outgoing.push({ data: [data], address: [requester] })
    }
    this.requesters.clear()

    for (const peer of this.owedState) {
      const address = this.spellings.get(peer) ?? peer
      const name = encodeString(address)
      const header = Uint8Array.of(CommsMessage.RES_CRDT_STATE, name.length, ...name)
      const writer = new PacketWriter(header)
      this.state.dump(writer)
      const packets = writer.take()
      // An empty answer ends the requester's wait.
      for (const data of packets.length > 0 ? packets : [header])
        this.outgoing.push({ data: [data], address: [address] })
    }
    this.owedState.clear()
  }
}
