import { FIXED_SIZE, type Message, Part, PARTS } from './message.js'

type AnyFields = { entityId: number; componentId: number; timestamp: number; networkId: number; data: Uint8Array }

function sizeOf(message: Message): number {
  return FIXED_SIZE[message.type] + (PARTS[message.type] & Part.Data ? (message as AnyFields).data.length : 0)
}

/** Lays messages end to end in a new batch. */
export function encodeMessages(messages: readonly Message[]): Uint8Array {
  const batch = new Uint8Array(messages.reduce((size, message) => size + sizeOf(message), 0))
  const view = new DataView(batch.buffer)
  let at = 0
  const write = (word: number): void => {
    view.setUint32(at, word, true)
    at += 4
  }
  for (const message of messages) {
    const parts = PARTS[message.type]
    const { entityId, componentId, timestamp, networkId, data } = message as AnyFields
    write(sizeOf(message))
    write(message.type)
    write(entityId)
    if (parts & Part.Component) {
      write(componentId)
      write(timestamp)
    }
    if (parts & Part.Network) write(networkId)
    if (parts & Part.Data) {
      write(data.length)
      batch.set(data, at)
      at += data.length
    }
  }
  return batch
}
