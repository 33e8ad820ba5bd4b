/** Describes a batch of CRDT messages, for a scene that logs what its transport carries. */
import { decodeMessages } from '@diorama/crdt'
import type { IEngine, ISchema } from '@diorama/ecs'
import { ReadWriteByteBuffer } from '@diorama/ecs/internal'

const TYPE_NAMES = `RESERVED PUT_COMPONENT DELETE_COMPONENT DELETE_ENTITY APPEND_VALUE PUT_COMPONENT_NETWORK
  DELETE_COMPONENT_NETWORK DELETE_ENTITY_NETWORK AUTHORITATIVE_PUT_COMPONENT`

function shown(schema: ISchema | undefined, data: Uint8Array): string {
  try {
    return JSON.stringify(schema!.deserialize(new ReadWriteByteBuffer(data)))
  } catch {
    return '?'
  }
}

/** One line for each message. A value that the engine cannot decode is shown as `?`. */
export function* serializeCrdtMessages(prefix: string, batch: Uint8Array, engine: IEngine): Generator<string, void> {
  const typeNames = TYPE_NAMES.split(/\s+/)
  for (const message of decodeMessages(batch).messages) {
    let line = `${prefix}: ${typeNames[message.type]} e=${message.entityId}`
    if ('componentId' in message) {
      const component = engine.getComponentOrNull(message.componentId)
      line += ` c=${component?.componentName ?? message.componentId} t=${message.timestamp}`
      if ('data' in message) line += ` ${message.data.length / 1024}KB data=${shown(component?.schema, message.data)}`
    }
    yield line
  }
}
