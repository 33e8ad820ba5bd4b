/** The engine's side of its transports: what comes in before the systems run, and what goes out after. */
import { CrdtMessageType, decodeMessages, encodeMessages, type Message, MessageReader } from '@diorama/crdt'
import type { CrdtMessageBody } from '../codec/message-operations.js'
import { type EngineCore, PERMANENT_ENTITIES } from './core.js'
import { type Entity, RESERVED_STATIC_ENTITIES } from './entity.js'
import { concatenate } from './record-heap.js'
import { Outcome } from './replicated.js'

/** A CRDT message that has arrived, with its bytes. */
export type ReceiveMessage = CrdtMessageBody & {
  /** Identifies the transport that brought it. */
  transportId?: number
  /** The whole message as it was encoded, with its header. */
  messageBuffer: Uint8Array
}
/** A CRDT message as a transport's `filter` sees it, without its value. */
export type TransportMessage = Omit<ReceiveMessage, 'data'>

/** A link to another replica of the engine's state, for `engine.addTransport`. */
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

export class Sync {
  private readonly channels: Channel[] = []
  /** Each batch, and then the channel that it came from. */
  private readonly inbox: (Uint8Array | Channel)[] = []
  private readonly reader = new MessageReader(NOTHING)
  private readonly relayToAll = (message: Message): void => this.relay(undefined, message)

  constructor(private readonly core: EngineCore) {}

  addTransport(transport: AnyTransport): void {
    const from: Channel = { transport, direct: [] }
    this.channels.push(from)
    transport.onmessage = (batch) => void this.inbox.push(batch, from)
  }

  receive(): void {
    if (this.inbox.length > 0) this.receiveBatches()
    this.core.network?.receive(this.relayToAll)
  }

  private receiveBatches(): void {
    const { core, reader } = this
    const { components, network } = core
    const inbox = this.inbox.splice(0)
    const relays = this.channels.length > 1
    let deletes: { from: Channel; entityId: Entity }[] | undefined

    for (let i = 0; i < inbox.length; i += 2) {
      const from = inbox[i + 1] as Channel
      reader.open(inbox[i] as Uint8Array)
      const input = { bytes: reader.bytes, view: reader.view, at: 0, end: 0 }
      while (reader.next()) {
        const { type } = reader
        const entityId = reader.entityId as Entity
        if (type === CrdtMessageType.DELETE_ENTITY) {
          ;(deletes ??= []).push({ from, entityId })
          continue
        }
        // Network messages name entities by another scheme, which a network transport translates.
        const isNetwork = type >= CrdtMessageType.PUT_COMPONENT_NETWORK && type <= CrdtMessageType.DELETE_ENTITY_NETWORK
        if (isNetwork || (entityId >= PERMANENT_ENTITIES && !core.admit(entityId))) continue

        const component = components.get(reader.componentId)
        let outcome = Outcome.Applied
        if (component) {
          if (network && (entityId & 0xffff) >= RESERVED_STATIC_ENTITIES)
            network.beforeWrite(entityId, reader.componentId, reader.timestamp)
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

    core.flushChanged()
    const released = core.releaseRemovedEntities()

    network?.collect(core.outbox)

    const only = channels.length === 1 && !network ? this.batchFor(channels[0]) : undefined
    const batches = only ? undefined : channels.map(this.batchFor, this)
    if (core.outbox.length > 0) core.outbox = []
    if (core.transients.length > 0) {
      for (let i = 0; i < core.transients.length; i++) core.heap.free(core.transients[i])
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
    return concatenate([encodeMessages(direct.splice(0).filter(wanted)), batch])
  }
}
