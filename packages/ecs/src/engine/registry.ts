import { transformSchema } from '../components/transform-schema.js'
import type { ISchema } from '../schemas/schema.js'
import { componentNumberFromName } from './component-id.js'
import type {
  ComponentDefinition,
  GrowOnlyValueSetComponentDefinition,
  LastWriteWinElementSetComponentDefinition,
  ValueSetOptions
} from './component-types.js'
import type { EngineCore } from './core.js'
import { lwwDefinition, valueSetDefinition } from './definitions.js'
import { ForeignComponent } from './foreign-component.js'
import { LwwStore } from './lww-store.js'
import type { Store } from './store.js'
import { TransformStore } from './transform-store.js'
import { ValueSetStore } from './value-set-store.js'

/** Defines an engine's components, and finds them by id or name. */
export class Registry {
  readonly foreign: ComponentDefinition<unknown>[] = []
  sealed = false
  /** Hashing a name is slow, and libraries look components up by name on every tick. */
  private readonly idsByName = new Map<string, number>()

  constructor(private readonly core: EngineCore) {}

  defineLww<T>(name: string, schema: ISchema<T>): LastWriteWinElementSetComponentDefinition<T> {
    const Kind = (schema as ISchema) === transformSchema ? (TransformStore as typeof LwwStore) : LwwStore
    return this.define(name, schema, (id) => new Kind(this.core, id, name, schema), lwwDefinition)
  }

  defineValueSet<T>(
    name: string,
    schema: ISchema<T>,
    options: ValueSetOptions<T>
  ): GrowOnlyValueSetComponentDefinition<T> {
    return this.define(
      name,
      schema,
      (id) => new ValueSetStore(this.core, id, name, schema, options),
      valueSetDefinition
    )
  }

  register(name: string, definition: ComponentDefinition<unknown>): void {
    const id = this.idOf(name)
    const known = this.find(id)
    if (known) throw new Error(`Cannot register "${name}": "${known.componentName}" has its id. Choose another name.`)
    this.checkOpen(name)
    const component = new ForeignComponent(this.core, definition)
    this.core.addComponent(id, component)
    this.core.markChanged(component)
    this.foreign.push(definition)
  }

  find(key: number | string): ComponentDefinition<unknown> | null {
    return this.core.components.get(this.idOf(key))?.definition ?? null
  }

  remove(key: number | string): void {
    if (this.sealed) throw new Error(`Cannot remove the component ${key}: the scene has started. Do it at load.`)
    this.core.removeComponent(this.idOf(key))
  }

  private define<S extends Store<T, Held>, T, Held, Definition>(
    name: string,
    schema: ISchema<T>,
    createStore: (id: number) => S,
    createDefinition: (store: S) => Definition
  ): Definition {
    if (typeof name !== 'string') throw new Error(`A component needs a name, such as "game::Health", but got ${name}.`)
    const id = this.idOf(name)
    const known = this.find(id)
    if (known) {
      this.warnOfClash(known, name, schema)
      return known as Definition
    }
    this.checkOpen(name)
    const store = createStore(id)
    const definition = createDefinition(store)
    store.definition = definition as ComponentDefinition<unknown>
    this.core.addComponent(id, store)
    return definition
  }

  private idOf(key: number | string): number {
    if (typeof key !== 'string') return key
    let id = this.idsByName.get(key)
    if (id === undefined) this.idsByName.set(key, (id = componentNumberFromName(key)))
    return id
  }

  private checkOpen(name: string): void {
    if (!this.sealed) return
    throw new Error(
      `Cannot define the component "${name}": the engine is sealed once the scene starts. Define it at the top level of a file, outside main().`
    )
  }

  private warnOfClash(known: ComponentDefinition<unknown>, name: string, schema: ISchema): void {
    const { faults } = this.core
    if (known.componentName !== name) {
      faults.warn(
        name,
        `The components "${known.componentName}" and "${name}" have the same id, so they are one component. Make the names differ within their first 128 bytes.`
      )
    } else if (
      known.schema !== schema &&
      JSON.stringify(known.schema.jsonSchema) !== JSON.stringify(schema.jsonSchema)
    ) {
      faults.warn(
        name,
        `The component "${name}" is defined twice with different schemas, and the first is used. Rename one of them.`
      )
    }
  }
}
