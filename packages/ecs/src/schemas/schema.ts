/** A schema is the public face of a codec. The engine looks behind it, and calls `serialize` only on authors' own. */
import { type ByteBuffer, ReadWriteByteBuffer } from '../codec/byte-buffer.js'
import { type Codec, createInput, decode, encodeToBytes, isRangeError } from '../codec/codec.js'
import type { DeepReadonly, Untyped } from '../engine/readonly.js'

/** A JSON value that holds no others. */
export type JsonPrimitive = string | number | boolean | null
/** A JSON object. */
export type JsonMap = { [key: string]: JsonPrimitive | JsonMap | JsonArray }
/** A JSON list. */
export type JsonArray = Array<JsonPrimitive | JsonMap | JsonArray>

/** A schema's description, as editors store it in composites. */
export type JsonSchemaExtended = {
  /** The kind of JSON value that stands for it in a composite. */
  type: 'object' | 'number' | 'integer' | 'string' | 'array' | 'boolean'
  /** Which member of `Schemas`, or which core format, turns it into bytes. */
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

/** Says how one type of value becomes bytes and comes back. `Schemas` has ready ones, and a scene may write its own. */
export interface ISchema<T = Untyped> {
  /** Appends a value's bytes to `builder`. */
  serialize(value: DeepReadonly<T>, builder: ByteBuffer): void
  /** Reads one value, and must take exactly the bytes that `serialize` wrote. */
  deserialize(reader: ByteBuffer): T
  /** Makes a new default value. */
  create(): T
  /** Completes a partial value with defaults. */
  extend?: (base: Partial<DeepReadonly<T>> | undefined) => T
  /** Describes the type, for editors and composites. */
  jsonSchema: JsonSchemaExtended
}

/** The fields of a component or of a `Schemas.Map`, each with its schema. */
export interface Spec {
  [key: string]: ISchema
}

/** The keys of `T` whose values may be undefined. */
export type IncludeUndefined<T> = { [P in keyof T]: undefined extends T[P] ? P : never }[keyof T]
/** The keys of `T` whose values are never undefined. */
export type ExcludeUndefined<T> = { [P in keyof T]: undefined extends T[P] ? never : P }[keyof T]
/** The fields of `T` that may be undefined, made optional. */
export type OnlyOptionalUndefinedTypes<T> = { [K in IncludeUndefined<T>]?: T[K] }
/** The fields of `T` that are never undefined. */
export type OnlyNonUndefinedTypes<T> = { [K in ExcludeUndefined<T>]: T[K] }
/** `T`, where a field that may be undefined may also be left out. */
export type ToOptional<T> = OnlyOptionalUndefinedTypes<T> & OnlyNonUndefinedTypes<T>

/** The value that a map of schemas describes. */
export type MapResult<T extends Spec> = ToOptional<{
  [K in keyof T]: T[K] extends ISchema ? ReturnType<T[K]['deserialize']> : T[K] extends Spec ? MapResult<T[K]> : never
}>

/** A point, a direction or a scale. +X is east, +Y is up and +Z is north. `Vector3` has functions for these. */
export type Vector3Type = { x: number; y: number; z: number }
/** A rotation. Its fields are not angles: make one with `Quaternion.fromEulerDegrees`. */
export type QuaternionType = { x: number; y: number; z: number; w: number }
/** A colour whose red, green and blue go from 0 to 1. */
export type Color3Type = { r: number; g: number; b: number }
/** A colour whose channels go from 0 to 1. An `a` of 0 is transparent, and 1 is opaque. */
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
