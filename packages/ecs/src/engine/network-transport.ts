/**
 * Adapts a transport of the type `network`, which a scene adds to share entities over a connection of its own.
 *
 * An entity has another id on each peer. So on such a transport, one that has a NetworkEntity is named by that
 * component's two numbers, in the network forms of the messages. `@dcl/sdk/network` does not come through here.
 */
import { CrdtMessageType, decodeMessages, encodeMessages, type Message } from '@diorama/crdt'
import { type INetowrkEntityType, NetworkEntity, NetworkParent } from '../components/network.js'
import { Transform } from '../components/transform.js'
import { TRANSFORM_SIZE } from '../components/transform-schema.js'
import type { EngineCore } from './core.js'
import { storeOf } from './definitions.js'
import type { IEngine } from './engine-types.js'
import type { Entity } from './entity.js'
import { concatenate } from './record-heap.js'
import type { AnyTransport } from './sync.js'

/** Each of the three network message types is this much higher than its plain one. */
const TO_NETWORK = CrdtMessageType.PUT_COMPONENT_NETWORK - CrdtMessageType.PUT_COMPONENT
/** LiveKit, which explorers carry packets on, takes no larger one. */
const MAX_CHUNK_BYTES = 12 * 1024

const withIdentity = (message: Message, identity: INetowrkEntityType | null | undefined): Message =>
  identity && message.type <= CrdtMessageType.DELETE_ENTITY
    ? ({ ...message, ...identity, type: message.type + TO_NETWORK } as Message)
    : message

function warnOfSize(core: EngineCore, message: Message, bytes: number, maxBytes: number): void {
  const id = 'componentId' in message ? message.componentId : undefined
  const name = id === undefined ? 'a message' : (core.components.get(id)?.definition.componentName ?? `component ${id}`)
  const text = `${name} on entity ${message.entityId} was not sent over the network: its message takes ${bytes} bytes, and a batch holds ${maxBytes}. Split it over several entities.`
  core.faults.warn(`too large ${id}`, text)
}

/**
 * Joins messages into batches of at most `maxBytes`, each under the identity of its entity if that has one. A message
 * that fits in no batch is left out, with a warning.
 */
export function toChunks(
  core: EngineCore,
  messages: Message[],
  identityOf: (entity: Entity) => INetowrkEntityType | null | undefined,
  maxBytes = MAX_CHUNK_BYTES
): Uint8Array[] {
  const chunks: Uint8Array[][] = []
  let spareBytes = 0
  for (const message of messages) {
    const bytes = encodeMessages([withIdentity(message, identityOf(message.entityId as Entity))])
    if (bytes.length > maxBytes) {
      warnOfSize(core, message, bytes.length, maxBytes)
      continue
    }
    if (bytes.length > spareBytes) {
      chunks.push([])
      spareBytes = maxBytes
    }
    chunks[chunks.length - 1].push(bytes)
    spareBytes -= bytes.length
  }
  return chunks.map((chunk) => concatenate(chunk))
}

export function translateNetworkIds(engine: IEngine, core: EngineCore, transport: AnyTransport): AnyTransport {
  const identities = NetworkEntity(engine)
  const transforms = Transform(engine)
  /** Both outlast the entity: its delete is sent after it has ended, and a late write must not bring it back. */
  const identityOf = new Map<number, INetowrkEntityType>()
  const entities = new Map<string, Entity>()

  function remember(entity: Entity, { networkId, entityId }: INetowrkEntityType): void {
    identityOf.set(entity, { networkId, entityId })
    entities.set(`${networkId} ${entityId}`, entity)
  }

  function entityFor(networkId: number, entityId: Entity): Entity {
    for (const { entity, value } of storeOf(identities).dirty) if (value) remember(entity, value)
    let entity = entities.get(`${networkId} ${entityId}`)
    if (entity === undefined) {
      entity = engine.addEntity()
      remember(entity, identities.create(entity, { networkId, entityId }))
    }
    return entity
  }

  function toLocal(message: Message): Message {
    if (!('networkId' in message)) return message
    const entity = entityFor(message.networkId, message.entityId as Entity)
    if ('data' in message && message.componentId === transforms.componentId && message.data.length === TRANSFORM_SIZE) {
      // The sender's id for the parent means nothing here, so the entity keeps the parent that it has.
      message.data = new Uint8Array(message.data)
      new DataView(message.data.buffer).setUint32(TRANSFORM_SIZE - 4, transforms.getOrNull(entity)?.parent ?? 0, true)
    }
    return { ...message, entityId: entity, type: message.type - TO_NETWORK } as Message
  }

  for (const { entity, value } of storeOf(identities).live.values()) remember(entity, value)
  storeOf(identities).watchers.push(remember)
  storeOf(NetworkParent(engine)).watchers.push((child, { networkId, entityId }) => {
    transforms.getOrCreateMutable(child).parent = entityFor(networkId, entityId)
  })

  const adapter: AnyTransport = {
    filter: transport.filter?.bind(transport),
    filterComponent: transport.filterComponent,
    send(batch) {
      const { messages } = decodeMessages(batch as Uint8Array)
      return transport.send(toChunks(core, messages, (entity) => identityOf.get(entity)))
    }
  }
  transport.onmessage = (batch) => {
    const { messages, fault } = decodeMessages(batch)
    if (fault) core.faults.report(new Error(`Refused: ${fault}.`), 'a received batch')
    adapter.onmessage!(encodeMessages(messages.map(toLocal)))
  }
  return adapter
}
