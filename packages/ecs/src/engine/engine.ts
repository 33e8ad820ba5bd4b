import { Name, Tags } from '../components/labels.js'
import { Transform } from '../components/transform.js'
import { removeEntityWithChildren } from '../helpers/tree.js'
import { mapSchema } from '../schemas/containers.js'
import type { ComponentDefinition } from './component-types.js'
import { EngineCore } from './core.js'
import { storeOf } from './definitions.js'
import type { IEngine, IEngineOptions } from './engine-types.js'
import { countReserved, createEntityContainer, type Entity, RESERVED_STATIC_ENTITIES } from './entity.js'
import { Faults } from './faults.js'
import { translateNetworkIds } from './network-transport.js'
import { getEntitiesWith } from './query.js'
import { Registry } from './registry.js'
import { Sync } from './sync.js'

/** The bundler sets it to false if no file of the scene adds a transport, which leaves the adapter out of the bundle. */
declare const DIORAMA_ADDS_TRANSPORTS: boolean | undefined

let enginesMade = 0

/** A new engine that shares nothing with any other. Scenes use the ready-made `engine`. */
export function Engine(options: IEngineOptions = {}): IEngine {
  const entities = options.entityContainer ?? createEntityContainer()
  const reserved = options.entityContainer ? countReserved(entities) : RESERVED_STATIC_ENTITIES
  const core = new EngineCore(entities, new Faults(), options.onChangeFunction, reserved)
  const registry = new Registry(core)
  const { foreign } = registry
  const { systems } = core
  const sync = new Sync(core)

  function getEntityOrNullByName(label: unknown): Entity | null {
    for (const slot of names.live.values()) if (slot.value.value === label) return slot.entity
    return null
  }

  const engine: IEngine & { entityContainer: unknown } = {
    _id: ++enginesMade,
    RootEntity: 0 as Entity,
    PlayerEntity: 1 as Entity,
    CameraEntity: 2 as Entity,
    entityContainer: entities,

    addEntity: () => entities.generateEntity(),
    removeEntity(entity) {
      for (let i = 0; i < foreign.length; i++) foreign[i].entityDeleted(entity, true)
      return core.removeEntity(entity)
    },
    removeEntityWithChildren: (entity) => removeEntityWithChildren(engine, entity),
    getEntityState: (entity) => entities.getEntityState(entity),

    addSystem: (system, priority, name) => systems.add(system, priority, name),
    removeSystem: (selector) => systems.remove(selector),

    defineComponent: (name, spec, defaults) => registry.defineLww(name, mapSchema(spec, defaults)),
    defineComponentFromSchema: (name, schema) => registry.defineLww(name, schema),
    defineValueSetComponentFromSchema: (name, schema, setOptions) => registry.defineValueSet(name, schema, setOptions),
    registerComponentDefinition(name, definition) {
      registry.register(name, definition as ComponentDefinition<unknown>)
      core.entityMaps.push({ delete: (entity) => definition.entityDeleted(entity, false) })
      return definition
    },
    removeComponentDefinition: (key) => registry.remove(key),
    getComponent<T>(key: number | string) {
      const definition = registry.find(key)
      if (!definition) throw new Error(`There is no component ${key}. Define or import it at the top level of a file.`)
      return definition as ComponentDefinition<T>
    },
    getComponentOrNull: ((key) => registry.find(key)) as IEngine['getComponentOrNull'],
    componentsIter: () => Array.from(core.components.values(), (component) => component.definition),
    seal() {
      registry.sealed = true
    },

    getEntitiesWith: getEntitiesWith as IEngine['getEntitiesWith'],
    getEntityOrNullByName,
    getEntityByName: (label) => getEntityOrNullByName(label) as Entity,
    *getEntitiesByTag(tag) {
      // The editor keeps its list of all tags on the root.
      for (const { entity, value } of tags.live.values()) if (entity !== 0 && value.tags?.includes(tag)) yield entity
    },

    onError: (handler) => core.faults.redirect(handler),
    addTransport: (transport) =>
      sync.addTransport(
        (typeof DIORAMA_ADDS_TRANSPORTS === 'undefined' || DIORAMA_ADDS_TRANSPORTS) && transport.type === 'network'
          ? translateNetworkIds(engine, core, transport)
          : transport
      ),
    // Not `async`: its promise would be a good part of an idle tick.
    update(dt) {
      try {
        core.tick++
        sync.receive()
        systems.run(dt)
        return sync.send() ?? Promise.resolve()
      } catch (error) {
        return Promise.reject(error)
      }
    }
  }

  // The engine's own methods read these three, so they must be there before any message is.
  Transform(engine)
  const names = storeOf(Name(engine))
  const tags = storeOf(Tags(engine))
  return engine
}
