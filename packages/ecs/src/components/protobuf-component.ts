import { createInput } from '../codec/codec.js'
import { messageCodec } from '../codec/message-codec.js'
import type { MessageLayout } from '../codec/message-layout.js'
import { createSchema, type ISchema } from '../schemas/schema.js'
import type { Lww, LwwHost, ValueSet, ValueSetHost } from './definer.js'

const VALUE_SET_CAPACITY = 100
const NO_INPUT = /* @__PURE__ */ createInput(/* @__PURE__ */ new Uint8Array(0))

function protobufSchema<T>(name: string, layout: MessageLayout): ISchema<T> {
  const codec = messageCodec<T>(layout)
  return createSchema(
    { type: 'object', properties: {}, serializationType: 'protocol-buffer', protocolBuffer: `PB${name}` },
    () => codec.read(NO_INPUT),
    codec
  )
}

export function lwwComponent<T>(name: string, layout: MessageLayout): (engine: LwwHost) => Lww<T> {
  const schema = protobufSchema<T>(name, layout)
  return (engine) => engine.defineComponentFromSchema(`core::${name}`, schema)
}

export function valueSetComponent<T extends { timestamp: number }>(
  name: string,
  layout: MessageLayout
): (engine: ValueSetHost) => ValueSet<T> {
  const schema = protobufSchema<T>(name, layout)
  const options = { timestampFunction: (value: unknown) => (value as T).timestamp, maxElements: VALUE_SET_CAPACITY }
  return (engine) => engine.defineValueSetComponentFromSchema(`core::${name}`, schema, options)
}
