import type { CrdtState } from '@diorama/crdt'
import { type ISchema, type JsonSchemaExtended, Schemas } from '@diorama/ecs'
import { componentNumberFromName, ReadWriteByteBuffer } from '@diorama/ecs/internal'
import { core } from '@diorama/world'

export interface ComponentDescription {
  id: number
  name: string
  schema: JsonSchemaExtended
}

/** Components by name, and a grow-only one as an array. One that cannot be decoded is `{ bytes }`, in hexadecimal. */
export type EntityData = Record<string, unknown>

/** The most JSON with which a scene may describe its components. Those past it are shown as bytes. */
const MAX_DESCRIBED_LENGTH = 4 * 1024 * 1024

export const shortName = (name: string): string => name.replace(/^core(-schema)?::/, '')
const toHex = (bytes: Uint8Array): string => Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('')

/** Knows the names and schemas behind component ids: the core ones, and those that a scene has described. */
export class Catalog {
  private readonly entries = new Map<number, { name: string; schema?: ISchema }>()

  private describedLength = 0

  constructor() {
    for (const { componentId, componentName, schema } of Object.values(core))
      this.entries.set(componentId, { name: shortName(componentName), schema })
  }

  /** Finds a component's id by its full name, or a core component's by its short name. */
  idOf(name: string): number {
    for (const [id, entry] of this.entries) if (entry.name === name) return id
    return componentNumberFromName(name)
  }

  nameOf(id: number): string | undefined {
    return this.entries.get(id)?.name
  }

  add({ id, name, schema }: ComponentDescription): void {
    if (this.entries.has(id)) return
    if ((this.describedLength += JSON.stringify({ id, name, schema }).length) > MAX_DESCRIBED_LENGTH) return
    try {
      this.entries.set(id, { name: String(name), schema: Schemas.fromJson(schema) })
    } catch {
      // A hand-written schema has no description to build a decoder from.
      this.entries.set(id, { name: String(name) })
    }
  }

  read(state: CrdtState, entity: number): EntityData {
    return Object.fromEntries(
      state.componentIds(entity).map((id) => [this.nameOf(id) ?? id, this.readComponent(state, entity, id)])
    )
  }

  /** Nothing if the entity lacks the component. */
  readComponent(state: CrdtState, entity: number, id: number, schema = this.entries.get(id)?.schema): unknown {
    const data = state.get(entity, id)
    const values = data ? [] : state.values(entity, id)
    return data ? decode(schema, data) : values.length > 0 ? values.map((each) => decode(schema, each)) : undefined
  }
}

function decode(schema: ISchema | undefined, bytes: Uint8Array): unknown {
  try {
    if (schema) return withShortFloats(schema.deserialize(new ReadWriteByteBuffer(bytes)))
  } catch {
    // Shown as bytes.
  }
  return { bytes: toHex(bytes) }
}

/** 8.1 crosses the wire as the float 8.100000381469727. This gives back the shortest number that makes that float. */
function withShortFloats(value: unknown): unknown {
  if (typeof value === 'object' && value !== null) {
    const fields = value as Record<string, unknown>
    for (const key of Object.keys(fields)) fields[key] = withShortFloats(fields[key])
  }
  if (typeof value !== 'number' || Math.fround(value) !== value) return value
  // Adding 0 turns -0, which equals nothing that an author writes, into 0.
  if (Number.isInteger(value)) return value + 0
  for (let digits = 1; ; digits++) {
    const short = Number(value.toPrecision(digits))
    if (Math.fround(short) === value) return short
  }
}
