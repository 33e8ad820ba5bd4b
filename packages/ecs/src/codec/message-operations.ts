/** The official SDK's way to read and write single CRDT messages in a `ByteBuffer`. The engine does not use it. */
import { CrdtMessageType, encodeMessages, type Message, MessageReader } from '@diorama/crdt'
import type { Entity } from '../engine/entity.js'
import type { ByteBuffer } from './byte-buffer.js'

type Body<Type> = Omit<Extract<Message, { type: Type }>, 'entityId'> & {
  /** The entity that the message is about. */
  entityId: Entity
}

/** A CRDT message that sets an entity's component. */
export type PutComponentMessageBody = Body<CrdtMessageType.PUT_COMPONENT>
/** A CRDT message that takes a component off an entity. */
export type DeleteComponentMessageBody = Body<CrdtMessageType.DELETE_COMPONENT>
/** A CRDT message that ends an entity. */
export type DeleteEntityMessageBody = Body<CrdtMessageType.DELETE_ENTITY>
/** A CRDT message that adds to an entity's list of values. */
export type AppendValueMessageBody = Body<CrdtMessageType.APPEND_VALUE>
/** A CRDT message that sets a shared entity's component. */
export type PutNetworkComponentMessageBody = Body<CrdtMessageType.PUT_COMPONENT_NETWORK>
/** A CRDT message that takes a component off a shared entity. */
export type DeleteComponentNetworkMessageBody = Body<CrdtMessageType.DELETE_COMPONENT_NETWORK>
/** A CRDT message that ends a shared entity. */
export type DeleteEntityNetworkMessageBody = Body<CrdtMessageType.DELETE_ENTITY_NETWORK>
/** Any CRDT message that names its entity by a shared identity. */
export type CrdtNetworkMessageBody =
  PutNetworkComponentMessageBody | DeleteComponentNetworkMessageBody | DeleteEntityNetworkMessageBody
/** Any CRDT message, without its header. `type` tells which. */
export type CrdtMessageBody =
  | PutComponentMessageBody
  | DeleteComponentMessageBody
  | DeleteEntityMessageBody
  | AppendValueMessageBody
  | CrdtNetworkMessageBody

/** The eight bytes that begin every CRDT message. */
export type CrdtMessageHeader = {
  /** The whole message's size in bytes, with this header. */
  length: number
  /** A `CrdtMessageType`. */
  type: number
}
/** What `PutComponentOperation.read` returns. */
export type PutComponentMessage = CrdtMessageHeader & PutComponentMessageBody
/** What `DeleteComponent.read` returns. */
export type DeleteComponentMessage = CrdtMessageHeader & DeleteComponentMessageBody
/** What `DeleteEntity.read` returns. */
export type DeleteEntityMessage = CrdtMessageHeader & DeleteEntityMessageBody
/** What `AppendValueOperation.read` returns. */
export type AppendValueMessage = CrdtMessageHeader & AppendValueMessageBody
/** What `PutNetworkComponentOperation.read` returns. */
export type PutNetworkComponentMessage = CrdtMessageHeader & PutNetworkComponentMessageBody
/** What `DeleteComponentNetwork.read` returns. */
export type DeleteComponentNetworkMessage = CrdtMessageHeader & DeleteComponentNetworkMessageBody
/** What `DeleteEntityNetwork.read` returns. */
export type DeleteEntityNetworkMessage = CrdtMessageHeader & DeleteEntityNetworkMessageBody
/** Any CRDT message, with its header. */
export type CrdtMessage = CrdtMessageHeader & CrdtMessageBody

/** The bytes that a message's length and type take. */
export const CRDT_MESSAGE_HEADER_LENGTH = 8

/** The outcomes of merging a CRDT message, for code that merges by itself. The engine returns none of them. */
export enum ProcessMessageResultType {
  /** The message was newer, and won. */
  StateUpdatedTimestamp = 1,
  /** The message was older, and lost. */
  StateOutdatedTimestamp = 2,
  /** The message had the same timestamp and the same bytes. */
  NoChanges = 3,
  /** The timestamps were equal, and the message lost by its bytes. */
  StateOutdatedData = 4,
  /** The timestamps were equal, and the message won by its bytes. */
  StateUpdatedData = 5,
  /** The message was about an entity that had ended. */
  EntityWasDeleted = 6,
  /** The message ended an entity. */
  EntityDeleted = 7
}

/** The header at the read cursor, if a whole message is there. */
function getHeader(buffer: ByteBuffer): CrdtMessageHeader | null {
  if (buffer.remainingBytes() < CRDT_MESSAGE_HEADER_LENGTH) return null
  const at = buffer.currentReadOffset()
  const length = buffer.getUint32(at)
  const whole = length >= CRDT_MESSAGE_HEADER_LENGTH && length <= buffer.remainingBytes()
  return whole ? { length, type: buffer.getUint32(at + 4) } : null
}

/** Steps through the CRDT messages in a `ByteBuffer`, without decoding them. */
export const CrdtMessageProtocol: {
  /** Returns the next header and leaves the cursor, or null if no whole message is there. */
  getHeader: typeof getHeader
  /** Tells whether a whole message is at the cursor. */
  validate: (buffer: ByteBuffer) => boolean
  /** Returns the next header and moves past it, or null if no whole message is there. */
  readHeader(buffer: ByteBuffer): CrdtMessageHeader | null
  /** Skips the next message, and returns whether there was one. */
  consumeMessage(buffer: ByteBuffer): boolean
} = {
  getHeader,
  validate: (buffer: ByteBuffer): boolean => getHeader(buffer) !== null,
  readHeader(buffer: ByteBuffer): CrdtMessageHeader | null {
    const header = getHeader(buffer)
    if (header) buffer.incrementReadOffset(CRDT_MESSAGE_HEADER_LENGTH)
    return header
  },
  consumeMessage(buffer: ByteBuffer): boolean {
    const header = getHeader(buffer)
    if (header) buffer.incrementReadOffset(header.length)
    return header !== null
  }
}

/** Reads and writes one type of CRDT message in a `ByteBuffer`. */
export interface MessageOperation<Type, Fields extends unknown[]> {
  /** The size of the fields between the common header and the data. */
  readonly MESSAGE_HEADER_LENGTH: number
  /** Appends a message with these fields to the buffer, which is the last argument. */
  write(...parameters: [...fields: Fields, buffer: ByteBuffer]): void
  /** Takes the next message, or returns null if no whole one is there. Throws if it is of another type. */
  read(buffer: ByteBuffer): (CrdtMessageHeader & Body<Type>) | null
}

/** `fields` names the parameters of `write`, in order. */
function operation<Type extends CrdtMessageType, Fields extends unknown[]>(
  type: Type,
  fields: string[]
): MessageOperation<Type, Fields> {
  return {
    MESSAGE_HEADER_LENGTH: fields.length * 4,
    write(...parameters) {
      const message = { type, ...Object.fromEntries(fields.map((name, i) => [name, parameters[i]])) }
      const buffer = parameters[fields.length] as ByteBuffer
      buffer.writeBuffer(encodeMessages([message as Message]), false)
    },
    read(buffer) {
      const header = getHeader(buffer)
      if (!header) return null
      if (header.type !== type) throw new Error(`Expected a CRDT message of type ${type}, but found ${header.type}.`)
      const reader = new MessageReader(buffer.toBinary().subarray(buffer.currentReadOffset()))
      if (!reader.next() || reader.start !== 0) throw new Error(`Cannot read: ${reader.fault}.`)
      buffer.incrementReadOffset(reader.end)
      return { length: reader.end, ...reader.message() } as unknown as CrdtMessageHeader & Body<Type>
    }
  }
}

type ValueFields = [entity: Entity, timestamp: number, componentId: number, data: Uint8Array]
const VALUE_FIELDS = ['entityId', 'timestamp', 'componentId', 'data']

/** Reads and writes the CRDT message that sets a component. */
export const PutComponentOperation: MessageOperation<CrdtMessageType.PUT_COMPONENT, ValueFields> =
  /* @__PURE__ */ operation(CrdtMessageType.PUT_COMPONENT, VALUE_FIELDS)

/** Reads and writes the CRDT message that adds to a list of values. */
export const AppendValueOperation: MessageOperation<CrdtMessageType.APPEND_VALUE, ValueFields> =
  /* @__PURE__ */ operation(CrdtMessageType.APPEND_VALUE, VALUE_FIELDS)

/** Reads and writes the CRDT message that takes a component off. Scenes call a component's `deleteFrom` instead. */
export const DeleteComponent: MessageOperation<
  CrdtMessageType.DELETE_COMPONENT,
  [entity: Entity, componentId: number, timestamp: number]
> = /* @__PURE__ */ operation(CrdtMessageType.DELETE_COMPONENT, ['entityId', 'componentId', 'timestamp'])

/** Reads and writes the CRDT message that ends an entity. Scenes call `engine.removeEntity` instead. */
export const DeleteEntity: MessageOperation<CrdtMessageType.DELETE_ENTITY, [entity: Entity]> =
  /* @__PURE__ */ operation(CrdtMessageType.DELETE_ENTITY, ['entityId'])

/** Reads and writes the CRDT message that sets a shared entity's component. */
export const PutNetworkComponentOperation: MessageOperation<
  CrdtMessageType.PUT_COMPONENT_NETWORK,
  [entity: Entity, timestamp: number, componentId: number, networkId: number, data: Uint8Array]
> = /* @__PURE__ */ operation(CrdtMessageType.PUT_COMPONENT_NETWORK, [
  'entityId',
  'timestamp',
  'componentId',
  'networkId',
  'data'
])

/** Reads and writes the CRDT message that takes a component off a shared entity. */
export const DeleteComponentNetwork: MessageOperation<
  CrdtMessageType.DELETE_COMPONENT_NETWORK,
  [entity: Entity, componentId: number, timestamp: number, networkId: number]
> = /* @__PURE__ */ operation(CrdtMessageType.DELETE_COMPONENT_NETWORK, [
  'entityId',
  'componentId',
  'timestamp',
  'networkId'
])

/** Reads and writes the CRDT message that ends a shared entity. */
export const DeleteEntityNetwork: MessageOperation<
  CrdtMessageType.DELETE_ENTITY_NETWORK,
  [entity: Entity, networkId: number]
> = /* @__PURE__ */ operation(CrdtMessageType.DELETE_ENTITY_NETWORK, ['entityId', 'networkId'])
