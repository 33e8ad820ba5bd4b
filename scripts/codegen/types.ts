/** Generates the enums and interfaces of the protocol. */
import type protobuf from 'protobufjs'
import { comment, typeComment } from './doc-comments.js'
import { ALIASES, camelCase, type Property, propertiesOf, typeName } from './protocol.js'

function valueType(field: protobuf.Field): string {
  if (field.resolvedType) return typeName(field.resolvedType)
  return field.type === 'string' ? 'string' : field.type === 'bool' ? 'boolean' : 'number'
}

function declaration(property: Property): string {
  if (property.kind === 'oneof') {
    const cases = property.cases.map(
      (field) => `{ $case: '${camelCase(field.name)}'; ${camelCase(field.name)}: ${valueType(field)} }`
    )
    return `${property.name}?: ${cases.join(' | ')} | undefined`
  }
  const { name, kind, field } = property
  const suffix = { plain: '', repeated: '[]', optional: ' | undefined' }[kind]
  return `${name}${field.partOf ? '?' : ''}: ${valueType(field)}${suffix}`
}

export function generateEnum(type: protobuf.Enum): string {
  const members = Object.entries(type.values).map(
    ([name, value]) => `${typeComment(`${typeName(type)}.${name}`)}${name} = ${value}`
  )
  return `${typeComment(typeName(type))}export enum ${typeName(type)} {\n${members.join(',\n')}\n}`
}

export function generateInterface(message: protobuf.Type): string {
  const members = propertiesOf(message).map(
    (each) => typeComment(`${typeName(message)}.${each.name}`) + declaration(each)
  )
  const alias = ALIASES[typeName(message)]
  if (alias)
    members.push(
      `${comment(`Another name for ${alias.field}, on received values.`)}readonly ${alias.name}?: ${alias.type}`
    )
  return `${typeComment(typeName(message))}export interface ${typeName(message)} {\n${members.join('\n')}\n}`
}
