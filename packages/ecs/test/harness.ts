import { CrdtMessageType, decodeMessages, encodeMessages } from '@diorama/crdt'
import * as diorama from '@diorama/ecs'
import { ReadWriteByteBuffer } from '@diorama/ecs/internal'
import { createRequire } from 'node:module'

/** `@dcl/ecs` 7.29.1, run as a black box. */
export const official = createRequire(import.meta.url)('official-ecs/dist-cjs')

export function serialize(schema, value) {
  const buffer = new ReadWriteByteBuffer()
  schema.serialize(value, buffer)
  return buffer.toCopiedBinary()
}

export const deserialize = (schema, bytes) => schema.deserialize(new ReadWriteByteBuffer(Uint8Array.from(bytes)))
export const hex = (bytes) => Buffer.from(bytes).toString('hex')

/** An engine, ours or the official one, with a renderer at the far end of a transport. */
export function createRig(sdk = diorama, options = undefined) {
  const errors = []
  const engine = sdk.Engine(options)
  engine.onError?.((error, context) => errors.push(`${context}: ${error.message}`))
  const batches = []
  const transport = { send: async (batch) => void batches.push(batch.slice()), filter: () => true }
  engine.addTransport(transport)
  const receive = (...messages) => transport.onmessage(encodeMessages(messages))
  const write = (type, component, entityId, value, timestamp) =>
    receive({ type, entityId, componentId: component.componentId, timestamp, data: serialize(component.schema, value) })
  let clock = 1000

  return {
    engine,
    errors,
    transport,
    receive,
    /** The core components of this engine. */
    core: new Proxy({}, { get: (_, name) => sdk.components[name](engine) }),
    put: (component, entity, value, timestamp = (clock += 10)) =>
      write(CrdtMessageType.PUT_COMPONENT, component, entity, value, timestamp),
    append: (component, entity, value) => write(CrdtMessageType.APPEND_VALUE, component, entity, value, 0),
    /** Runs a tick, and returns the messages that it sent. */
    async tick(dt = 0.1) {
      await engine.update(dt)
      return batches.splice(0).flatMap((batch) => decodeMessages(batch).messages)
    }
  }
}

/** Such as `PUT 512 @1`. */
export const brief = (messages) =>
  messages.map(
    ({ type, entityId, timestamp }) =>
      `${['', 'PUT', 'DELETE', 'END', 'APPEND'][type]} ${entityId}${type === 3 ? '' : ` @${timestamp}`}`
  )

export async function captureWarnings(action) {
  const { warn } = console
  const warnings = []
  console.warn = (text) => warnings.push(text)
  try {
    await action()
  } finally {
    console.warn = warn
  }
  return warnings
}
