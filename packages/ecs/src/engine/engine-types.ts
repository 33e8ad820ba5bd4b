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

/** The type of an array's items. Any other type is left as it is. */
export type Unpacked<T> = T extends (infer Item)[] ? Item : T

/** The options of `Engine()`, which makes an engine apart from the scene's. */
export interface IEngineOptions {
  /** Hears of every change to every component, and of every entity's end. */
  onChangeFunction?: OnChangeFunction
  /** Hands out the engine's entity ids. By default the engine makes its own. */
  entityContainer?: IEntityContainer
}

/** The type of `engine`: a set of entities, the components that they can have, and the systems that change them. */
export interface IEngine {
  /** Differs between any two engines. */
  _id: number
  /** The scene itself: the parent of entities that have no other. */
  readonly RootEntity: Entity
  /**
   * The local player. The explorer writes its Transform, so move the player with `movePlayerTo`, not by changing that.
   */
  readonly PlayerEntity: Entity
  /** The local player's camera. Read its Transform to know where they look. */
  readonly CameraEntity: Entity

  /**
   * Makes an entity with no components. It shows nothing until it has some, such as a Transform and a MeshRenderer.
   * Throws if the scene already has 65,023 entities.
   *
   * @example
   * ```ts
   * import { engine, GltfContainer, Transform } from '@dcl/sdk/ecs'
   *
   * const tree = engine.addEntity()
   * Transform.create(tree, { position: { x: 4, y: 0, z: 4 } })
   * GltfContainer.create(tree, { src: 'models/tree.glb' })
   * ```
   */
  addEntity(): Entity
  /**
   * Removes an entity and its components, but not its children. The root, the player and the camera only lose their
   * components, and other players are left alone; for all of those it returns false.
   */
  removeEntity(entity: Entity): boolean
  /** Removes an entity and everything below it by `Transform.parent`. */
  removeEntityWithChildren(entity: Entity): void
  /** Tells whether an id is in use, removed, reserved or unknown. Use it to check an entity that was kept for later. */
  getEntityState(entity: Entity): EntityState

  /**
   * Runs a function on every tick, and gives it the seconds since the last one. Higher priorities run first, and the
   * default is 100000. `name` appears in errors, and `removeSystem` takes it.
   *
   * Adding one function twice throws. The tick does not wait for an async function, so use `executeTask` for those.
   *
   * @example
   * ```ts
   * import { engine, Transform } from '@dcl/sdk/ecs'
   *
   * const balloon = engine.addEntity()
   * Transform.create(balloon)
   * engine.addSystem((dt) => {
   *   Transform.getMutable(balloon).position.y += 0.5 * dt
   * })
   * ```
   */
  addSystem(system: SystemFn, priority?: number, name?: string): void
  /**
   * Stops running a system, given as its function or its name. Returns whether it was there. A system may remove
   * itself.
   */
  removeSystem(selector: string | SystemFn): boolean

  /**
   * Defines a component with named fields. Its id comes from its name, so give each component a name of its own.
   * `constructorDefault` holds the values of fields that `create` leaves out. Call it at the top level of a file.
   *
   * @example
   * ```ts
   * import { engine, Schemas } from '@dcl/sdk/ecs'
   *
   * const Door = engine.defineComponent(
   *   'game::Door',
   *   { isOpen: Schemas.Boolean, speed: Schemas.Float },
   *   { speed: 2 }
   * )
   * Door.create(engine.addEntity(), { isOpen: true })
   * ```
   */
  defineComponent<T extends Spec>(
    componentName: string,
    spec: T,
    constructorDefault?: Partial<MapResult<T>>
  ): MapComponentDefinition<MapResult<T>>
  /** Defines a component whose value is described by one schema, which may be hand-written. */
  defineComponentFromSchema<T>(componentName: string, spec: ISchema<T>): LastWriteWinElementSetComponentDefinition<T>
  /** Defines a component that keeps a list of each entity's latest values, as for events, in place of one value. */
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
  /** Forgets a component, given by its id or its name. To take one off an entity, use its `deleteFrom`. */
  removeComponentDefinition(componentId: number | string): void
  /** Finds a component by id or name. Throws if there is none. */
  getComponent<T>(componentId: number | string): ComponentDefinition<T>
  /** Finds a component by its id or its name, or returns null. */
  getComponentOrNull<T>(componentId: number | string): ComponentDefinition<T> | null
  /**
   * Lists every component that has been defined so far. A bundle leaves out core components that its scene never names.
   */
  componentsIter(): Iterable<ComponentDefinition<unknown>>
  /** Forbids further component definitions. */
  seal(): void

  /**
   * Lists the entities that have all these components, each followed by its values in the same order. The values are
   * read-only: call `getMutable` to change one.
   *
   * @example
   * ```ts
   * import { engine, MeshRenderer, Transform } from '@dcl/sdk/ecs'
   *
   * for (const [entity, transform] of engine.getEntitiesWith(Transform, MeshRenderer)) {
   *   if (transform.position.y < 0) engine.removeEntity(entity)
   * }
   * ```
   */
  getEntitiesWith<T extends [ComponentDefinition<Untyped>, ...ComponentDefinition<Untyped>[]]>(
    ...components: T
  ): IterableIterator<[Entity, ...ReadonlyComponentSchema<T>]>
  /** Finds the first entity with this `Name`, such as one that was named in the editor, or returns null. */
  getEntityOrNullByName<T = string>(label: T): Entity | null
  /** Finds an entity by a `Name` that the types say exists. It does not throw: a wrong name gives null. */
  getEntityByName<T = never, K = T>(value: K & (T extends never ? never : string)): Entity
  /** Lists the entities whose `Tags` hold this tag. The root is never among them. */
  getEntitiesByTag(tagName: string): Iterable<Entity>

  /** Gives each distinct error of a system, a callback or a value to `handler`, not to the log, until the result is called. */
  onError(handler: ErrorHandler): () => void
  /**
   * Connects another replica, which is sent the engine's changes and may send its own. The SDK adds the renderer's and
   * the network's itself.
   */
  addTransport(transport: AnyTransport): void
  /** One tick: applies what was received, runs the systems and sends the changes. */
  update(deltaTime: number): Promise<void>
}
