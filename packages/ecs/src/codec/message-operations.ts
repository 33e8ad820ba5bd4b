/** The official SDK's way to read and write single CRDT messages in a `ByteBuffer`. The engine does not use it. */
import { CrdtMessageType, encodeMessages, type Message, MessageReader } from '@diorama/crdt'
import type { Entity } from '../engine/entity.js'
import type { ByteBuffer } from './byte-buffer.js'

type Body<Type> = Omit<Extract<Message, { type: Type }>, 'entityId'> & { entityId: Entity }

export type PutComponentMessageBody = Body<CrdtMessageType.PUT_COMPONENT>
export type DeleteComponentMessageBody = Body<CrdtMessageType.DELETE_COMPONENT>
export type DeleteEntityMessageBody = Body<CrdtMessageType.DELETE_ENTITY>
export type AppendValueMessageBody = Body<CrdtMessageType.APPEND_VALUE>
export type PutNetworkComponentMessageBody = Body<CrdtMessageType.PUT_COMPONENT_NETWORK>
export type DeleteComponentNetworkMessageBody = Body<CrdtMessageType.DELETE_COMPONENT_NETWORK>
export type DeleteEntityNetworkMessageBody = Body<CrdtMessageType.DELETE_ENTITY_NETWORK>
export type CrdtNetworkMessageBody =
  PutNetworkComponentMessageBody | DeleteComponentNetworkMessageBody | DeleteEntityNetworkMessageBody
export type CrdtMessageBody =
  | PutComponentMessageBody
  | DeleteComponentMessageBody
  | DeleteEntityMessageBody
  | AppendValueMessageBody
  | CrdtNetworkMessageBody

export type CrdtMessageHeader = { length: number; type: number }
export type PutComponentMessage = CrdtMessageHeader & PutComponentMessageBody
export type DeleteComponentMessage = CrdtMessageHeader & DeleteComponentMessageBody
export type DeleteEntityMessage = CrdtMessageHeader & DeleteEntityMessageBody
export type AppendValueMessage = CrdtMessageHeader & AppendValueMessageBody
export type PutNetworkComponentMessage = CrdtMessageHeader & PutNetworkComponentMessageBody
export type DeleteComponentNetworkMessage = CrdtMessageHeader & DeleteComponentNetworkMessageBody
export type DeleteEntityNetworkMessage = CrdtMessageHeader & DeleteEntityNetworkMessageBody
export type CrdtMessage = CrdtMessageHeader & CrdtMessageBody

export const CRDT_MESSAGE_HEADER_LENGTH = 8

export enum ProcessMessageResultType {
  StateUpdatedTimestamp = 1,
  StateOutdatedTimestamp = 2,
  NoChanges = 3,
  StateOutdatedData = 4,
  StateUpdatedData = 5,
  EntityWasDeleted = 6,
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

export const CrdtMessageProtocol = {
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

export interface MessageOperation<Type, Fields extends unknown[]> {
  /** The size of the fields between the common header and the data. */
  readonly MESSAGE_HEADER_LENGTH: number
  write(...parameters: [...fields: Fields, buffer: ByteBuffer]): void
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

export const PutComponentOperation: MessageOperation<CrdtMessageType.PUT_COMPONENT, ValueFields> =
  /* @__PURE__ */ operation(CrdtMessageType.PUT_COMPONENT, VALUE_FIELDS)

export const AppendValueOperation: MessageOperation<CrdtMessageType.APPEND_VALUE, ValueFields> =
  /* @__PURE__ */ operation(CrdtMessageType.APPEND_VALUE, VALUE_FIELDS)

export const DeleteComponent: MessageOperation<
  CrdtMessageType.DELETE_COMPONENT,
  [entity: Entity, componentId: number, timestamp: number]
> = /* @__PURE__ */ operation(CrdtMessageType.DELETE_COMPONENT, ['entityId', 'componentId', 'timestamp'])

export const DeleteEntity: MessageOperation<CrdtMessageType.DELETE_ENTITY, [entity: Entity]> =
  /* @__PURE__ */ operation(CrdtMessageType.DELETE_ENTITY, ['entityId'])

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

export const DeleteComponentNetwork: MessageOperation<
  CrdtMessageType.DELETE_COMPONENT_NETWORK,
  [entity: Entity, componentId: number, timestamp: number, networkId: number]
> = /* @__PURE__ */ operation(CrdtMessageType.DELETE_COMPONENT_NETWORK, [
  'entityId',
  'componentId',
  'timestamp',
  'networkId'
])

export const DeleteEntityNetwork: MessageOperation<
  CrdtMessageType.DELETE_ENTITY_NETWORK,
  [entity: Entity, networkId: number]
> = /* @__PURE__ */ operation(CrdtMessageType.DELETE_ENTITY_NETWORK, ['entityId', 'networkId'])
