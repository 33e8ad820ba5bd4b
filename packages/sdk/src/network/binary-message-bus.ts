/** The frames of the binary bus: a kind and a payload. The host puts the sender's address before each one it delivers. */
import { decodeUtf8, encodeUtf8 } from '../internal/utf8.js'

export enum CommsMessage {
  CRDT = 1,
  REQ_CRDT_STATE = 2,
  RES_CRDT_STATE = 3
}

export const encodeString = (text: string): Uint8Array => encodeUtf8(text)
export const decodeString = (data: Uint8Array): string => decodeUtf8(data)

export function craftCommsMessage<T extends CommsMessage>(messageType: T, payload: Uint8Array): Uint8Array {
  const frame = new Uint8Array(1 + payload.length)
  frame[0] = messageType
  frame.set(payload, 1)
  return frame
}

/** Undefined if the frame ends before its kind. */
export function decodeCommsMessage<T extends CommsMessage>(
  frame: Uint8Array
): { sender: string; messageType: T; data: Uint8Array } | undefined {
  const kindAt = 1 + frame[0]
  if (!(kindAt < frame.length)) return
  return {
    sender: decodeString(frame.subarray(1, kindAt)),
    messageType: frame[kindAt] as T,
    data: frame.subarray(kindAt + 1)
  }
}

type Listener = (value: Uint8Array, sender: string) => void

export function BinaryMessageBus<T extends CommsMessage>(
  send: (message: Uint8Array, toPeerAddress?: string[]) => void
): {
  /** A kind has one listener: a later one replaces it. */
  on<K extends T>(message: K, callback: Listener): void
  emit<K extends T>(message: K, value: Uint8Array, toPeerAddress?: string[]): void
  __processMessages(frames: Uint8Array[]): void
} {
  const listeners = new Map<number, Listener>()
  return {
    on: (kind, callback) => void listeners.set(kind, callback),
    emit: (kind, value, toPeerAddress) => send(craftCommsMessage(kind, value), toPeerAddress),
    __processMessages(frames) {
      for (const frame of frames) {
        const message = decodeCommsMessage(frame)
        if (message) listeners.get(message.messageType)?.(message.data, message.sender)
      }
    }
  }
}
