import type { CrdtState } from '@diorama/crdt'
import {
  componentDefinitionByName,
  components,
  Engine,
  type ISchema,
  type JsonSchemaExtended,
  Schemas
} from '@diorama/ecs'
import { codecOf, createInput, decode } from '@diorama/ecs/internal'

export interface ComponentDescription {
  id: number
  name: string
  schema: JsonSchemaExtended
}

/** Components by name, and a grow-only one as an array. One that cannot be decoded is `{ bytes }`, in hexadecimal. */
export type EntityData = Record<string, unknown>

const shortName = (name: string): string => name.replace(/^core(-schema)?::/, '')
const toHex = (bytes: Uint8Array): string => Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('')

/** Knows the names and schemas behind component ids: the core ones, and those that a scene has described. */
export class Catalog {
  private readonly entries = new Map<number, { name: string; schema?: ISchema }>()

  constructor() {
    const engine = Engine()
    const { NetworkEntity, NetworkParent, SyncComponents } = components
    for (const define of [...Object.values(componentDefinitionByName), NetworkEntity, NetworkParent, SyncComponents])
      define(engine)
    for (const { componentId, componentName, schema } of engine.componentsIter()) {
      this.entries.set(componentId, { name: shortName(componentName), schema })
    }
  }

  add({ id, name, schema }: ComponentDescription): void {
    if (this.entries.has(id)) return
    try {
      this.entries.set(id, { name: String(name), schema: Schemas.fromJson(schema) })
    } catch {
      // A hand-written schema has no description to build a decoder from.
      this.entries.set(id, { name: String(name) })
    }
  }

  read(state: CrdtState, entity: number): EntityData {
    return Object.fromEntries(
      state.componentIds(entity).map((id) => {
        const data = state.get(entity, id)
        const value = data ? this.decode(id, data) : state.values(entity, id).map((each) => this.decode(id, each))
        return [this.entries.get(id)?.name ?? id, value]
      })
    )
  }

  private decode(id: number, bytes: Uint8Array): unknown {
    const schema = this.entries.get(id)?.schema
    try {
      if (schema) return decode(codecOf(schema, 'A catalog entry'), createInput(bytes))
    } catch {
      // Shown as bytes.
    }
    return { bytes: toHex(bytes) }
  }
}
