/** A schema is the public face of a codec. The engine looks behind it, and calls `serialize` only on authors' own. */
import { type ByteBuffer, ReadWriteByteBuffer } from '../codec/byte-buffer.js'
import { type Codec, createInput, decode, encodeToBytes, isRangeError } from '../codec/codec.js'
import type { DeepReadonly, Untyped } from '../engine/readonly.js'

export type JsonPrimitive = string | number | boolean | null
export type JsonMap = { [key: string]: JsonPrimitive | JsonMap | JsonArray }
export type JsonArray = Array<JsonPrimitive | JsonMap | JsonArray>

/** A schema's description, as editors store it in composites. */
export type JsonSchemaExtended = {
  type: 'object' | 'number' | 'integer' | 'string' | 'array' | 'boolean'
  serializationType:
    | 'boolean'
    | 'enum-int'
    | 'enum-string'
    | 'int8'
    | 'int16'
    | 'int32'
    | 'int64'
    | 'float32'
    | 'float64'
    | 'vector3'
    | 'color3'
    | 'quaternion'
    | 'color4'
    | 'map'
    | 'optional'
    | 'entity'
    | 'array'
    | 'utf8-string'
    | 'protocol-buffer'
    | 'transform'
    | 'one-of'
    | 'unknown'
} & JsonMap

export interface ISchema<T = Untyped> {
  serialize(value: DeepReadonly<T>, builder: ByteBuffer): void
  deserialize(reader: ByteBuffer): T
  create(): T
  /** Completes a partial value with defaults. */
  extend?: (base: Partial<DeepReadonly<T>> | undefined) => T
  jsonSchema: JsonSchemaExtended
}

export interface Spec {
  [key: string]: ISchema
}

export type IncludeUndefined<T> = { [P in keyof T]: undefined extends T[P] ? P : never }[keyof T]
export type ExcludeUndefined<T> = { [P in keyof T]: undefined extends T[P] ? never : P }[keyof T]
export type OnlyOptionalUndefinedTypes<T> = { [K in IncludeUndefined<T>]?: T[K] }
export type OnlyNonUndefinedTypes<T> = { [K in ExcludeUndefined<T>]: T[K] }
export type ToOptional<T> = OnlyOptionalUndefinedTypes<T> & OnlyNonUndefinedTypes<T>

/** The value that a map of schemas describes. */
export type MapResult<T extends Spec> = ToOptional<{
  [K in keyof T]: T[K] extends ISchema ? ReturnType<T[K]['deserialize']> : T[K] extends Spec ? MapResult<T[K]> : never
}>

export type Vector3Type = { x: number; y: number; z: number }
export type QuaternionType = { x: number; y: number; z: number; w: number }
export type Color3Type = { r: number; g: number; b: number }
export type Color4Type = { r: number; g: number; b: number; a: number }

const codecs = /* @__PURE__ */ new WeakMap<object, unknown>()

export function createSchema<T>(jsonSchema: JsonSchemaExtended, create: () => T, codec: Codec<T>): ISchema<T> {
  const schema: ISchema<T> = {
    serialize: (value, builder) => builder.writeBuffer(encodeToBytes(codec, value as T), false),
    deserialize(reader) {
      const input = createInput(reader.buffer(), reader.currentReadOffset(), reader.currentWriteOffset())
      const value = decode(codec, input)
      reader.incrementReadOffset(input.at - reader.currentReadOffset())
      return value
    },
    create,
    jsonSchema
  }
  codecs.set(schema, codec)
  return schema
}

/** `usedAs` says, in an error, where a thing that is not a schema was given. */
export function codecOf<T>(schema: ISchema<T>, usedAs: string): Codec<T> {
  if (typeof schema?.serialize !== 'function') {
    throw new Error(`${usedAs} is not a schema. Use a member of Schemas, and Schemas.Map({ ... }) for nested fields.`)
  }
  return (codecs.get(schema) as Codec<T> | undefined) ?? customCodec(schema)
}

function customCodec<T>(schema: ISchema<T>): Codec<T> {
  return {
    write(value, out, at) {
      const buffer = new ReadWriteByteBuffer()
      try {
        schema.serialize(value as DeepReadonly<T>, buffer)
      } catch (error) {
        // From a codec, a RangeError would ask for more room.
        throw isRangeError(error) ? new Error(error.message) : error
      }
      out.bytes.set(buffer.toBinary(), at)
      return at + buffer.woffset
    },
    read(input) {
      const buffer = new ReadWriteByteBuffer(input.bytes.subarray(input.at, input.end))
      const value = schema.deserialize(buffer)
      input.at += buffer.roffset
      return value
    }
  }
}
