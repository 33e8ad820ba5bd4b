/**
 * The messages of ADR-117 and its successors.
 *
 * A batch is messages laid end to end. Every field is a little-endian u32, and each message opens with its whole
 * length and its type.
 */

export enum CrdtMessageType {
  /** No message has this type. */
  RESERVED = 0,
  /** Sets an entity's component, unless a later write is known. */
  PUT_COMPONENT = 1,
  /** Takes a component off an entity, unless a later write is known. */
  DELETE_COMPONENT = 2,
  /** Ends an entity, with all its components. */
  DELETE_ENTITY = 3,
  /** Adds to an entity's list of values. */
  APPEND_VALUE = 4,
  /** Sets a component of an entity that is named by its shared identity. */
  PUT_COMPONENT_NETWORK = 5,
  /** Takes a component off an entity that is named by its shared identity. */
  DELETE_COMPONENT_NETWORK = 6,
  /** Ends an entity that is named by its shared identity. */
  DELETE_ENTITY_NETWORK = 7,
  /** A server's correction: it replaces value and timestamp with no comparison. */
  AUTHORITATIVE_PUT_COMPONENT = 8,
  /** Scenes know this name from the official SDK, which has no type 8. */
  MAX_MESSAGE_TYPE = AUTHORITATIVE_PUT_COMPONENT
}

type OfEntity<Type> = {
  /** Tells which kind of message this is. */
  type: Type
  /** The entity that the message is about. */
  entityId: number
}
type OfComponent<Type> = OfEntity<Type> & {
  /** The component that the message is about. */
  componentId: number
  /** Counts the writes to this entity's component, and is no time. The higher one wins. */
  timestamp: number
}
type WithData = {
  /** The value, as the component's schema encodes it. */
  data: Uint8Array
}
type Networked = {
  /** Names a shared entity, together with `entityId`. */
  networkId: number
}

export type Message =
  | (OfComponent<CrdtMessageType.PUT_COMPONENT> & WithData)
  | OfComponent<CrdtMessageType.DELETE_COMPONENT>
  | OfEntity<CrdtMessageType.DELETE_ENTITY>
  | (OfComponent<CrdtMessageType.APPEND_VALUE> & WithData)
  | (OfComponent<CrdtMessageType.PUT_COMPONENT_NETWORK> & Networked & WithData)
  | (OfComponent<CrdtMessageType.DELETE_COMPONENT_NETWORK> & Networked)
  | (OfEntity<CrdtMessageType.DELETE_ENTITY_NETWORK> & Networked)
  | (OfComponent<CrdtMessageType.AUTHORITATIVE_PUT_COMPONENT> & WithData)

/** The parts that a message may have after its entity, in wire order. */
export enum Part {
  Component = 1,
  Network = 2,
  Data = 4
}

/** By message type: which parts it has, and its size without the data bytes. */
export const PARTS: readonly number[] = [
  0,
  Part.Component | Part.Data,
  Part.Component,
  0,
  Part.Component | Part.Data,
  Part.Component | Part.Network | Part.Data,
  Part.Component | Part.Network,
  Part.Network,
  Part.Component | Part.Data
]
export const FIXED_SIZE: readonly number[] = [0, 24, 20, 12, 24, 28, 24, 16, 24]
