/** A composite is a saved set of entities, as editors write it. This is its form in memory and in JSON. */
import type { Untyped } from '../engine/readonly.js'

/** One entity's value of one component, in a composite. */
export interface ComponentData {
  /** The value, as JSON or as the bytes of the component's schema. */
  data?: { $case: 'json'; json: Untyped } | { $case: 'binary'; binary: Uint8Array }
}

/** One component of a composite, with its value for each entity that has it. */
export interface CompositeComponent {
  /** The name that the component is defined with, such as `core::Transform`. */
  name: string
  /** Needed unless the component is a core one, or the engine has it already. */
  jsonSchema: Untyped
  /** By entity. */
  data: Map<number, ComponentData>
}

/** One entry of a `CompositeComponent`'s `data`. */
export interface CompositeComponent_DataEntry {
  /** The entity's id within the composite. */
  key: number
  /** What that entity has of the component. */
  value: ComponentData | undefined
}

/** A saved set of entities, as editors write it to a `.composite` file. */
export interface CompositeDefinition {
  /** The version of the format. It is 0 if the file gives none. */
  version: number
  /** Every component that any of the entities has. */
  components: CompositeComponent[]
}

const BASE64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/'

export function fromBase64(text: unknown): Uint8Array {
  if (typeof text !== 'string') throw new Error('"binary" is not base64')
  const digits = Array.from(text.replace(/=+$/, ''), (digit) => BASE64.indexOf(digit))
  if (digits.includes(-1)) throw new Error('"binary" is not base64')
  return Uint8Array.from({ length: (digits.length * 3) >> 2 }, (_, i) => {
    const at = Math.floor((i * 8) / 6)
    return ((digits[at] << 6) | digits[at + 1]) >> (4 - ((i * 8) % 6))
  })
}

function toBase64(bytes: Uint8Array): string {
  let text = ''
  for (let bit = 0; bit < bytes.length * 8; bit += 6) {
    text += BASE64[(((bytes[bit >> 3] << 8) | bytes[(bit >> 3) + 1]) >> (10 - (bit & 7))) & 63]
  }
  return text.padEnd(Math.ceil(text.length / 4) * 4, '=')
}

function dataFromJson(entry: Untyped): ComponentData {
  if (entry?.json != null) return { data: { $case: 'json', json: entry.json } }
  return { data: entry?.binary == null ? undefined : { $case: 'binary', binary: fromBase64(entry.binary) } }
}

/** Reads a composite from the parsed JSON of a `.composite` file. */
export function fromJson(json: Untyped): CompositeDefinition {
  return {
    version: typeof json.version === 'object' ? 0 : Number(json.version ?? 0),
    components: (json.components ?? []).map(({ name = '', jsonSchema, data }: Untyped) => ({
      name,
      jsonSchema: jsonSchema ?? undefined,
      data: new Map(Object.entries(data ?? {}).map(([entity, entry]) => [Number(entity), dataFromJson(entry)]))
    }))
  }
}

/** Turns a composite into an object that `JSON.stringify` can write as a `.composite` file. */
export function toJson({ version, components }: CompositeDefinition): Untyped {
  const entryOf = ({ data }: ComponentData): object =>
    !data ? {} : data.$case === 'json' ? { json: data.json } : { binary: toBase64(data.binary) }
  return {
    version,
    components: components.map(({ name, jsonSchema, data }) => ({
      name,
      ...(jsonSchema !== undefined && { jsonSchema }),
      data: Object.fromEntries(Array.from(data, ([entity, entry]) => [entity, entryOf(entry)]))
    }))
  }
}
