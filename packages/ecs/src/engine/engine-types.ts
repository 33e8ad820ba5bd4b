import type { ISchema, MapResult, Spec } from '../schemas/schema.js'
import type {
  ComponentDefinition,
  GrowOnlyValueSetComponentDefinition,
  LastWriteWinElementSetComponentDefinition,
  MapComponentDefinition,
  OnChangeFunction,
  ReadonlyComponentSchema,
  ValueSetOptions
} from './component-types.js'
import type { Entity, EntityState, IEntityContainer } from './entity.js'
import type { ErrorHandler } from './faults.js'
import type { Untyped } from './readonly.js'
import type { AnyTransport } from './sync.js'
import type { SystemFn } from './systems.js'

export type Unpacked<T> = T extends (infer Item)[] ? Item : T

export interface IEngineOptions {
  /** Hears of every change to every component, and of every entity's end. */
  onChangeFunction?: OnChangeFunction
  entityContainer?: IEntityContainer
}

export interface IEngine {
  /** Differs between any two engines. */
  _id: number
  /** The scene itself: the parent of entities that have no other. */
  readonly RootEntity: Entity
  readonly PlayerEntity: Entity
  readonly CameraEntity: Entity

  addEntity(): Entity
  /**
   * Removes an entity and its components, but not its children. The root, the player and the camera only lose their
   * components, and other players are left alone; for all of those it returns false.
   */
  removeEntity(entity: Entity): boolean
  /** Removes an entity and everything below it by `Transform.parent`. */
  removeEntityWithChildren(entity: Entity): void
  getEntityState(entity: Entity): EntityState

  /** Runs a function on every tick. Higher priorities run first, and the default is 100000. */
  addSystem(system: SystemFn, priority?: number, name?: string): void
  /** Takes the function or its name, and returns whether it was there. */
  removeSystem(selector: string | SystemFn): boolean

  /**
   * Defines a component with named fields. Call it at the top level of a file.
   *
   * @example
   * const Door = engine.defineComponent('game::Door', { open: Schemas.Boolean })
   */
  defineComponent<T extends Spec>(
    componentName: string,
    spec: T,
    constructorDefault?: Partial<MapResult<T>>
  ): MapComponentDefinition<MapResult<T>>
  defineComponentFromSchema<T>(componentName: string, spec: ISchema<T>): LastWriteWinElementSetComponentDefinition<T>
  defineValueSetComponentFromSchema<T>(
    componentName: string,
    spec: ISchema<T>,
    options: ValueSetOptions<T>
  ): GrowOnlyValueSetComponentDefinition<T>
  /** Adds a component that keeps its own state. */
  registerComponentDefinition<T>(
    componentName: string,
    componentDefinition: ComponentDefinition<T>
  ): ComponentDefinition<T>
  removeComponentDefinition(componentId: number | string): void
  /** Finds a component by id or name. Throws if there is none. */
  getComponent<T>(componentId: number | string): ComponentDefinition<T>
  getComponentOrNull<T>(componentId: number | string): ComponentDefinition<T> | null
  componentsIter(): Iterable<ComponentDefinition<unknown>>
  /** Forbids further component definitions. */
  seal(): void

  /**
   * The entities that have all these components, each with its read-only values.
   *
   * @example
   * for (const [entity, door] of engine.getEntitiesWith(Door)) if (door.open) swing(entity)
   */
  getEntitiesWith<T extends [ComponentDefinition<Untyped>, ...ComponentDefinition<Untyped>[]]>(
    ...components: T
  ): IterableIterator<[Entity, ...ReadonlyComponentSchema<T>]>
  /** The first entity with this `Name`. */
  getEntityOrNullByName<T = string>(label: T): Entity | null
  /** The same, for a name that the types say exists. */
  getEntityByName<T = never, K = T>(value: K & (T extends never ? never : string)): Entity
  getEntitiesByTag(tagName: string): Iterable<Entity>

  /** Gives each distinct error of a system, a callback or a value to `handler`, not to the log, until the result is called. */
  onError(handler: ErrorHandler): () => void
  addTransport(transport: AnyTransport): void
  /** One tick: applies what was received, runs the systems and sends the changes. */
  update(deltaTime: number): Promise<void>
}
