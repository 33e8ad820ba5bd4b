/** Writes each message's fields down, in the form that `ecs/codec/message-layout.ts` describes. */
import protobuf from 'protobufjs'
import { ALIASES, camelCase, propertiesOf, typeName } from './protocol.js'

const LETTERS: Record<string, string> = { uint32: 'u', int32: 'i', int64: 'l', bool: 'b', float: 'f', string: 's' }
const SIGNS = { plain: '=', optional: '?', repeated: '*', oneof: '|' }

function letterOf({ resolvedType, type, fullName }: protobuf.Field): string {
  const letter = resolvedType instanceof protobuf.Type ? 'm' : LETTERS[resolvedType ? 'int32' : type]
  if (!letter) throw new Error(`${fullName} has the type ${type}, which scripts/codegen/layouts.ts lacks`)
  return letter
}

/** Each layout comes after those that it holds. */
export function generateLayouts(messages: protobuf.Type[]): string[] {
  const lines = new Map<protobuf.Type, string>()
  function generate(message: protobuf.Type): string {
    const name = typeName(message)
    if (lines.has(message)) return name
    const nested: string[] = []
    let lastNumber = 0
    const words = propertiesOf(message).flatMap((property) =>
      (property.kind === 'oneof' ? property.cases : [property.field]).map((field) => {
        const number = field.id === lastNumber + 1 ? '' : field.id
        const caseName = property.kind === 'oneof' ? `.${camelCase(field.name)}` : ''
        lastNumber = field.id
        if (field.resolvedType instanceof protobuf.Type) nested.push(generate(field.resolvedType))
        return `${number}${letterOf(field)}${SIGNS[property.kind]}${property.name}${caseName}`
      })
    )
    const alias = ALIASES[name] ? `, alias: ['${ALIASES[name].name}', '${ALIASES[name].field}']` : ''
    lines.set(
      message,
      `export const ${name}: MessageLayout = { text: '${words.join(' ')}', nested: [${nested}]${alias} }`
    )
    return name
  }
  for (const message of messages) generate(message)
  return [...lines.values()]
}
