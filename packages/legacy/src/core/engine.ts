import * as ecs from '@diorama/sdk/ecs'
import { type ComponentConstructor, getComponentName } from './component.js'
import { Entity, HOME, type Home, type IEntity, PARENT } from './entity.js'
import { EventManager } from './events.js'
import { mirrorLater, reserve } from './mirror.js'
import { guarded, warnOnce } from './reports.js'
import type { Untyped } from './untyped.js'

export interface ISystem {
  active?: boolean
  activate?(engine: Engine): void
  deactivate?(): void
  update?(dt: number): void
  onAddEntity?(entity: IEntity): void
  onRemoveEntity?(entity: IEntity): void
}

export class ComponentAdded {
  constructor(
    public entity: IEntity,
    public componentName: string
  ) {}
}

export class ComponentRemoved {
  constructor(
    public entity: IEntity,
    public componentName: string,
    public component: object
  ) {}
}

export class ParentChanged {
  constructor(
    public entity: IEntity,
    public parent: IEntity | null
  ) {}
}

const MEMBERS = Symbol('members')

/** It goes by the components' names, so one for a BoxShape holds the entities with any shape. */
export class ComponentGroup {
  readonly entities: readonly IEntity[] = []
  readonly requires: readonly ComponentConstructor<object>[]
  readonly requiresNames: readonly string[]
  active = true
  readonly [MEMBERS] = new Set<IEntity>()

  constructor(...requires: ComponentConstructor<object>[]) {
    this.requires = requires
    this.requiresNames = requires.map(getComponentName)
  }

  hasEntity(entity: IEntity): boolean {
    return this[MEMBERS].has(entity)
  }
}

function reconsider(group: ComponentGroup, entity: IEntity): void {
  const belongs = entity.alive && group.requiresNames.every((name) => name in entity.components)
  const entities = group.entities as IEntity[]
  if (belongs === group.hasEntity(entity)) return
  if (belongs) group[MEMBERS].add(entities[entities.push(entity) - 1])
  else group[MEMBERS].delete(entities.splice(entities.indexOf(entity), 1)[0])
}

export class Engine implements Home {
  readonly eventManager = new EventManager()
  readonly rootEntity = this.reserved('scene', ecs.engine.RootEntity)
  readonly avatarEntity = this.reserved('avatar', ecs.engine.PlayerEntity)
  readonly firstPersonCameraEntity = this.reserved('camera', ecs.engine.CameraEntity)
  readonly entities: Record<string, IEntity> = {}
  private readonly groups = new Set<ComponentGroup>()
  private readonly systems = new Map<ISystem, ecs.SystemFn>()

  /** With its children. */
  addEntity(entity: IEntity): IEntity {
    if (!entity?.components) throw new Error(`engine.addEntity needs an Entity, but got ${entity}.`)
    if (entity[HOME]) return entity
    entity[HOME] = this
    entity.alive = true
    entity.eventManager = this.eventManager
    this.entities[entity.uuid] = entity
    if (!entity[PARENT]) (entity[PARENT] = this.rootEntity).children[entity.uuid] = entity
    this.changed(entity)
    for (const system of this.systems.keys()) if (system.onAddEntity) guarded(() => system.onAddEntity!(entity))
    for (const child of Object.values(entity.children)) this.addEntity(child)
    return entity
  }

  /** With its children. It keeps them and its components, and may be added again. */
  removeEntity(entity: IEntity): boolean {
    if (!entity?.alive)
      return Boolean(warnOnce('engine.removeEntity was called for an entity that is not in the engine.'))
    for (const child of Object.values(entity.children)) if (child.alive) this.removeEntity(child)
    for (const system of this.systems.keys()) if (system.onRemoveEntity) guarded(() => system.onRemoveEntity!(entity))
    entity[HOME] = undefined
    entity.alive = false
    entity.eventManager = null
    delete this.entities[entity.uuid]
    // The root would otherwise keep every entity that there ever was.
    if (entity[PARENT] === this.rootEntity) entity.setParent(null)
    this.changed(entity)
    return true
  }

  /** Lower priorities run first. */
  addSystem(system: ISystem, priority = 0): ISystem {
    if (typeof system !== 'object' || !system)
      throw new Error(
        'engine.addSystem needs an object with an update method. If this is its class, write "new" before it.'
      )
    if (this.systems.has(system)) return system
    const run = (dt: number): void => {
      const result: unknown = system.active && system.update?.(dt)
      // This API allows an async update, so the engine is not shown the promise, which it would warn of.
      if (result instanceof Promise) result.catch((error: unknown) => ecs.executeTask(() => Promise.reject(error)))
    }
    this.systems.set(system, run)
    system.active = true
    ecs.engine.addSystem(run, -priority, system.constructor?.name)
    system.activate?.(this)
    return system
  }

  removeSystem(system: ISystem): boolean {
    const run = this.systems.get(system)
    if (!run) return false
    this.systems.delete(system)
    ecs.engine.removeSystem(run)
    system.active = false
    system.deactivate?.()
    return true
  }

  getComponentGroup(...requires: ComponentConstructor<object>[]): ComponentGroup {
    for (const group of this.groups)
      if (group.requires.length === requires.length && requires.every((each) => group.requires.includes(each)))
        return group
    const group = new ComponentGroup(...requires)
    this.groups.add(group)
    for (const entity of Object.values(this.entities)) reconsider(group, entity)
    return group
  }

  removeComponentGroup(group: ComponentGroup): boolean {
    group.active = false
    return this.groups.delete(group)
  }

  getEntitiesWithComponent(component: string | ComponentConstructor<object>): Record<string, Untyped> {
    const name = getComponentName(component)
    return Object.fromEntries(Object.entries(this.entities).filter(([, { components }]) => name in components))
  }

  /** A component holds nothing that the garbage collector would not free. */
  disposeComponent(_component: object): boolean {
    return true
  }

  componentChanged(entity: IEntity, name: string, removed?: object): void {
    this.changed(entity)
    this.eventManager.fireEvent(
      removed ? new ComponentRemoved(entity, name, removed) : new ComponentAdded(entity, name)
    )
  }

  parentChanged(entity: IEntity): void {
    mirrorLater(entity)
    this.eventManager.fireEvent(new ParentChanged(entity, entity.getParent()))
  }

  private changed(entity: IEntity): void {
    for (const group of this.groups) reconsider(group, entity)
    mirrorLater(entity)
  }

  private reserved(name: string, id: ecs.Entity): IEntity {
    const entity = new Entity(name)
    entity[HOME] = this
    reserve(entity, id)
    return entity
  }
}

export const engine = new Engine()

export const Attachable = { AVATAR: engine.avatarEntity, FIRST_PERSON_CAMERA: engine.firstPersonCameraEntity }
export type Attachable = IEntity
