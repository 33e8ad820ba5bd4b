/** Writes a schema as text, such as `{coins: int32, tags: utf8-string[]}`. Two schemas with one text read bytes alike. */
import type { ISchema } from '@diorama/ecs'

type Description = ISchema['jsonSchema']

const spelt = (name: string): string => (/^[\w$]+$/.test(name) ? name : JSON.stringify(name))

function membersOf({ properties }: Description): string[] {
  return Object.entries((properties ?? {}) as Record<string, Description>).map(
    ([name, member]) => `${spelt(name)}: ${textOf(member)}`
  )
}

/** A schema of an author's own may lack any part of its description. Defaults are left out, since none is ever sent. */
function textOf(json: Description | undefined): string {
  switch (json?.serializationType) {
    case 'map':
      return `{${membersOf(json).join(', ')}}`
    case 'one-of':
      return `one-of(${membersOf(json).join(', ')})`
    case 'array':
      return `${textOf(json.items as Description)}[]`
    case 'optional':
      return `${textOf(json.optionalJsonSchema as Description)}?`
    case 'enum-int': {
      // Only the number is sent, so each name must keep its number.
      const members = Object.entries(json.enumObject ?? {}).filter(([, value]) => typeof value === 'number')
      const texts = members.map(([name, value]) => `${spelt(name)} = ${value}`)
      return `enum-int(${texts.sort().join(', ')})`
    }
    case 'enum-string': {
      const texts = Object.values(json.enumObject ?? {}).map((value) => spelt(String(value)))
      return `enum-string(${texts.sort().join(', ')})`
    }
    case 'protocol-buffer':
      return String(json.protocolBuffer)
    case 'unknown':
    case undefined:
      return JSON.stringify(json) ?? 'unknown'
    default:
      return json!.serializationType
  }
}

/** A request has two schemas, its own and its reply's. */
export const shapeText = (schemas: ISchema[]): string =>
  schemas.map(({ jsonSchema }) => textOf(jsonSchema)).join(' -> ')
