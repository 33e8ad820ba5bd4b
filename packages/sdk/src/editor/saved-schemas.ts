/**
 * Loads the values that an editor saved with another schema than their component has now.
 *
 * `main.crdt` is encoded with the schemas in the composites. A newer smart item library, or the scene's own code, may
 * since have added, dropped or moved fields. Such values are read with the saved schema and matched by field name.
 */
import { CrdtMessageType, decodeMessages, encodeMessages, type Message } from '@diorama/crdt'
import {
  engine,
  type Entity,
  type ISchema,
  type JsonSchemaExtended,
  type LastWriteWinElementSetComponentDefinition,
  Schemas
} from '@diorama/ecs'
import { codecOf, coreOf, createInput, decode, type Untyped } from '@diorama/ecs/internal'
import { hooks } from '../hooks.js'
import { schemas } from './project.js'

interface Conversion {
  component: LastWriteWinElementSetComponentDefinition<unknown>
  saved: ISchema
}

/** The value in the shape of `schema`, with the default for each part that it lacks. */
function reshaped(value: Untyped, schema: Untyped): unknown {
  const { serializationType: type, properties, items, optionalJsonSchema } = schema
  if (type === 'optional') return value === undefined ? value : reshaped(value, optionalJsonSchema)
  if (type === 'array') return Array.isArray(value) ? value.map((item) => reshaped(item, items)) : []
  if (type === 'map')
    return Object.fromEntries(Object.keys(properties).map((key) => [key, reshaped(value?.[key], properties[key])]))
  if (type === 'one-of' && properties[value?.$case])
    return { $case: value.$case, value: reshaped(value.value, properties[value.$case]) }
  return value ?? Schemas.fromJson(schema as JsonSchemaExtended).create()
}

function conversionsById(): Map<number, Conversion> {
  const conversions = new Map<number, Conversion>()
  for (const { name, jsonSchema } of schemas) {
    const component = engine.getComponentOrNull(name) as Conversion['component'] | null
    if (!component?.createOrReplace || JSON.stringify(component.schema.jsonSchema) === JSON.stringify(jsonSchema))
      continue
    conversions.set(component.componentId, { component, saved: Schemas.fromJson(jsonSchema) })
  }
  return conversions
}

/** As a write of the scene's, so that a host which decodes the component gets the new bytes too. */
function load({ component, saved }: Conversion, entity: Entity, data: Uint8Array): void {
  if (component.has(entity) || !coreOf(engine).admit(entity)) return
  const value = decode(codecOf(saved, component.componentName), createInput(data))
  const { schema } = component
  // A field that the saved value lacks takes the component's own default, where it has one.
  component.createOrReplace(entity, reshaped(schema.extend ? schema.extend(value) : value, schema.jsonSchema))
}

hooks.convertInitialState = (batch) => {
  const conversions = conversionsById()
  if (conversions.size === 0) return batch
  const isLeft = (message: Message): boolean => {
    // Only `main.crdt` has the timestamp 0.
    if (message.type !== CrdtMessageType.PUT_COMPONENT || message.timestamp !== 0) return true
    const conversion = conversions.get(message.componentId)
    if (!conversion) return true
    const convert = (): void => load(conversion, message.entityId as Entity, message.data)
    coreOf(engine).faults.call(convert, undefined, `the saved ${conversion.component.componentName}`)
    return false
  }
  return encodeMessages(decodeMessages(batch).messages.filter(isLeft))
}
