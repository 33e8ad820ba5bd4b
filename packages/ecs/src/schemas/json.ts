/** Works from a schema's JSON description, as stored in composites. */
import type { Untyped } from '../engine/readonly.js'
import { arraySchema, mapSchema, oneOfSchema, optionalSchema } from './containers.js'
import * as scalars from './scalars.js'
import type { ISchema, JsonMap, JsonSchemaExtended, Spec } from './schema.js'
import * as vectors from './vectors.js'

function objectAt(json: JsonSchemaExtended, key: 'properties' | 'enumObject'): JsonMap {
  if (typeof json[key] === 'object' && json[key]) return json[key] as JsonMap
  throw new Error(`A schema of the serializationType "${json.serializationType}" needs an object as its "${key}".`)
}

const propertiesOf = (json: JsonSchemaExtended): [string, JsonSchemaExtended][] =>
  Object.entries(objectAt(json, 'properties') as Record<string, JsonSchemaExtended>)

function specOf(json: JsonSchemaExtended): Spec {
  return Object.fromEntries(propertiesOf(json).map(([key, member]) => [key, fromJson(member)]))
}

/** Makes a schema from its `jsonSchema`, which is the description that composites store. */
export function fromJson(json: JsonSchemaExtended): ISchema<unknown> {
  const builders: Partial<Record<JsonSchemaExtended['serializationType'], () => ISchema>> = {
    boolean: () => scalars.booleanSchema,
    int8: () => scalars.byteSchema,
    int16: () => scalars.shortSchema,
    int32: () => scalars.intSchema,
    int64: () => scalars.int64Schema,
    float32: () => scalars.floatSchema,
    float64: () => scalars.doubleSchema,
    entity: () => scalars.entitySchema,
    'utf8-string': () => scalars.stringSchema,
    'enum-int': () => scalars.enumNumberSchema(objectAt(json, 'enumObject'), json.default),
    'enum-string': () => scalars.enumStringSchema(objectAt(json, 'enumObject'), json.default),
    vector3: () => vectors.vector3Schema,
    quaternion: () => vectors.quaternionSchema,
    color3: () => vectors.color3Schema,
    color4: () => vectors.color4Schema,
    array: () => arraySchema(fromJson(json.items as JsonSchemaExtended)),
    optional: () => optionalSchema(fromJson(json.optionalJsonSchema as JsonSchemaExtended)),
    map: () => mapSchema(specOf(json)),
    'one-of': () => oneOfSchema(specOf(json))
  }
  const type = json?.serializationType
  if (!Object.keys(builders).includes(type)) {
    throw new Error(
      `No schema can be built for the serializationType ${JSON.stringify(type)}. Use one of: ${Object.keys(builders).join(', ')}.`
    )
  }
  return builders[type]!()
}

type Mutation = (value: unknown, valueType: JsonSchemaExtended) => { changed: boolean; value?: Untyped }

/** Offers every leaf inside a map or an array to `mutate`, and stores what it changes. */
export function mutateNestedValues(json: JsonSchemaExtended, value: unknown, mutate: Mutation): void {
  if (typeof value !== 'object' || value === null) return
  const holder = value as Record<string | number, unknown>
  const visit = (key: string | number, type: JsonSchemaExtended): void => {
    if (type.serializationType === 'optional') {
      if (holder[key] != null) visit(key, type.optionalJsonSchema as JsonSchemaExtended)
    } else if (['map', 'array', 'one-of'].includes(type.serializationType)) {
      mutateNestedValues(type, holder[key], mutate)
    } else {
      const result = mutate(holder[key], type)
      if (result.changed) holder[key] = result.value
    }
  }

  if (json.serializationType === 'map') {
    for (const [key, type] of propertiesOf(json)) visit(key, type)
  } else if (json.serializationType === 'one-of') {
    for (const [key, type] of propertiesOf(json)) if (key === holder.$case) visit('value', type)
  } else if (json.serializationType === 'array' && Array.isArray(value)) {
    for (const index of value.keys()) visit(index, json.items as JsonSchemaExtended)
  }
}
