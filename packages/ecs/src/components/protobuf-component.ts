import { type Codec, createInput, type Input } from '../codec/codec.js'
import { messageCodec } from '../codec/protobuf.js'
import { createSchema, type ISchema } from '../schemas/schema.js'
import type { Lww, LwwHost, ValueSet, ValueSetHost } from './definer.js'

type Write<T> = Codec<T>['write']
type Read<T> = (input: Input, end: number) => T

const VALUE_SET_CAPACITY = 100
const NO_INPUT = /* @__PURE__ */ createInput(/* @__PURE__ */ new Uint8Array(0))

function protobufSchema<T>(name: string, write: Write<T>, read: Read<T>): ISchema<T> {
  return createSchema(
    { type: 'object', properties: {}, serializationType: 'protocol-buffer', protocolBuffer: `PB${name}` },
    () => read(NO_INPUT, 0),
    messageCodec(write, read)
  )
}

export function lwwComponent<T>(name: string, write: Write<T>, read: Read<T>): (engine: LwwHost) => Lww<T> {
  const schema = protobufSchema(name, write, read)
  return (engine) => engine.defineComponentFromSchema(`core::${name}`, schema)
}

export function valueSetComponent<T extends { timestamp: number }>(
  name: string,
  write: Write<T>,
  read: Read<T>
): (engine: ValueSetHost) => ValueSet<T> {
  const schema = protobufSchema(name, write, read)
  const options = { timestampFunction: (value: unknown) => (value as T).timestamp, maxElements: VALUE_SET_CAPACITY }
  return (engine) => engine.defineValueSetComponentFromSchema(`core::${name}`, schema, options)
}
