/** The engine's side of its transports: what comes in before the systems run, and what goes out after. */
import { CrdtMessageType, decodeMessages, encodeMessages, type Message, MessageReader } from '@diorama/crdt'
import { createInput, type Input } from '../codec/codec.js'
import type { CrdtMessageBody } from '../codec/message-operations.js'
import { CORE_COMPONENT_IDS } from '../generated/ids.js'
import type { EngineCore } from './core.js'
import type { Entity } from './entity.js'
import { Outcome } from './replicated.js'

export type ReceiveMessage = CrdtMessageBody & { transportId?: number; messageBuffer: Uint8Array }
export type TransportMessage = Omit<ReceiveMessage, 'data'>

export type Transport = {
  /** Called once a tick, with no bytes if there is nothing to say. */
  send(message: Uint8Array | Uint8Array[]): Promise<void>
  /** Set by the engine. What it is given is applied at the start of the next tick. */
  onmessage?(message: Uint8Array): void
  /** Asked about every outgoing message, which is slow. Where it can, use `filterComponent` instead. */
  filter(message: Omit<TransportMessage, 'messageBuffer'>): boolean
  /** Whether to send a component's messages. */
  filterComponent?: (componentId: number) => boolean
  /** With `network`, an entity that has a NetworkEntity is named by that, and `send` is given a list of batches. */
  type?: string
}

/** A transport with no `filter` gets everything. */
export type AnyTransport = Omit<Transport, 'filter'> & Partial<Pick<Transport, 'filter'>>

interface Channel {
  readonly transport: AnyTransport
  /** For this transport alone: answers to its outdated writes, and what other transports said. */
  readonly direct: Message[]
}

const NOTHING = /* @__PURE__ */ new Uint8Array(0)

const ENGINE_INFO = CORE_COMPONENT_IDS.EngineInfo

/** While nothing happens, a renderer's whole batch is one put of this component, which few scenes define. */
const isEngineInfo = (batch: Uint8Array): boolean =>
  batch[0] === batch.length &&
  batch[12] + (batch[13] << 8) === ENGINE_INFO &&
  batch[4] === CrdtMessageType.PUT_COMPONENT &&
  !(batch[1] | batch[2] | batch[3] | batch[8] | batch[9] | batch[14] | batch[15])

export class Sync {
  private readonly channels: Channel[] = []
  private inbox: [from: Channel, batch: Uint8Array][] = []
  private readonly reader = new MessageReader(NOTHING)

  constructor(private readonly core: EngineCore) {}

  addTransport(transport: AnyTransport): void {
    const from: Channel = { transport, direct: [] }
    this.channels.push(from)
    const { channels, core } = this
    transport.onmessage = (batch) => {
      if (isEngineInfo(batch) && channels.length === 1 && !core.components.has(ENGINE_INFO)) return
      this.inbox.push([from, batch])
    }
  }

  receive(): void {
    if (this.inbox.length > 0) this.receiveBatches()
    this.core.network?.receive((message) => this.relay(undefined, message))
  }

  private receiveBatches(): void {
    const { inbox, core, reader } = this
    this.inbox = []
    const relays = this.channels.length > 1
    let deletes: { from: Channel; entityId: Entity }[] | undefined

    for (let i = 0; i < inbox.length; i++) {
      const from = inbox[i][0]
      reader.open(inbox[i][1])
      let input: Input | undefined
      while (reader.next()) {
        const { type } = reader
        const entityId = reader.entityId as Entity
        if (type === CrdtMessageType.DELETE_ENTITY) {
          ;(deletes ??= []).push({ from, entityId })
          continue
        }
        // Network messages name entities by another scheme, which a network transport translates.
        const isNetwork = type >= CrdtMessageType.PUT_COMPONENT_NETWORK && type <= CrdtMessageType.DELETE_ENTITY_NETWORK
        if (isNetwork || !core.admit(entityId)) continue

        const component = core.components.get(reader.componentId)
        let outcome = Outcome.Applied
        if (component) {
          input ??= createInput(reader.bytes)
          input.at = reader.dataStart
          input.end = reader.dataEnd
          outcome = component.receive(type, entityId, reader.timestamp, input)
        }
        if (outcome === Outcome.Outdated) from.direct.push(...component!.messagesOf(entityId))
        else if (relays && outcome === Outcome.Applied) this.relay(from, reader.message())
      }
      if (reader.fault) core.faults.report(new Error(`Refused: ${reader.fault}.`), 'a received batch')
    }

    if (!deletes) return
    for (const { from, entityId } of deletes) {
      if (core.acceptDelete(entityId)) this.relay(from, { type: CrdtMessageType.DELETE_ENTITY, entityId })
    }
  }

  /** Resolves once every transport, one after the other, has taken its batch. */
  send(): Promise<void> {
    const { core, channels } = this
    const { network } = core
    // The whole of an idle tick.
    if (!core.hasChanges && channels.length === 1 && channels[0].direct.length === 0 && !network)
      return channels[0].transport.send(NOTHING)

    core.hasChanges = false
    for (const component of core.components.values()) if (component.dirty.length > 0) component.flush()
    const released = core.releaseRemovedEntities()

    network?.collect(core.outbox)

    const only = channels.length === 1 && !network ? this.batchFor(channels[0]) : undefined
    const batches = only ? undefined : channels.map((channel) => this.batchFor(channel))
    if (core.outbox.length > 0) core.outbox = []
    if (core.transients.length > 0) {
      for (const record of core.transients) core.heap.free(record)
      core.transients = []
    }
    if (released.length > 0) core.endEntities(released)
    return only ? channels[0].transport.send(only) : this.sendInTurn(batches!)
  }

  private async sendInTurn(batches: Uint8Array[]): Promise<void> {
    const { network } = this.core
    // The others must still get these changes, which are not made again.
    const failures: unknown[] = []
    try {
      if (network) await network.send()
    } catch (error) {
      failures.push(error)
    }
    for (let i = 0; i < batches.length; i++) {
      try {
        network?.amend(batches[i])
        await this.channels[i].transport.send(batches[i])
      } catch (error) {
        failures.push(error)
      }
    }
    if (failures.length > 0) throw failures[0]
  }

  private relay(from: Channel | undefined, message: Message): void {
    for (const channel of this.channels) if (channel !== from) channel.direct.push(message)
  }

  private batchFor(channel: Channel): Uint8Array {
    const { transport, direct } = channel
    const { outbox, heap } = this.core
    const batch = outbox.length > 0 ? heap.toBatch(outbox, transport.filterComponent) : NOTHING
    return direct.length === 0 && (!transport.filter || batch === NOTHING) ? batch : this.joined(channel, batch)
  }

  private joined({ transport, direct }: Channel, batch: Uint8Array): Uint8Array {
    const { filterComponent } = transport
    const wanted = (message: Message): boolean =>
      (!filterComponent || !('componentId' in message) || filterComponent(message.componentId)) &&
      (transport.filter?.(message as CrdtMessageBody) ?? true)
    if (transport.filter) return encodeMessages([...direct.splice(0), ...decodeMessages(batch).messages].filter(wanted))
    const head = encodeMessages(direct.splice(0).filter(wanted))
    const joined = new Uint8Array(head.length + batch.length)
    joined.set(head)
    joined.set(batch, head.length)
    return joined
  }
}
