import { createInput, decode, encodeToBytes } from '../codec/codec.js'
import { explainEncoding } from '../codec/explain.js'
import type { Lww } from '../components/definer.js'
import { Transform } from '../components/transform.js'
import type { IEngine } from '../engine/engine-types.js'
import type { Entity } from '../engine/entity.js'
import { warn } from '../engine/faults.js'
import type { Untyped } from '../engine/readonly.js'
import { componentDefinitionByName } from '../generated/by-name.js'
import { arraySchema, mapSchema } from '../schemas/containers.js'
import { fromJson, mutateNestedValues } from '../schemas/json.js'
import { entitySchema, stringSchema } from '../schemas/scalars.js'
import { codecOf } from '../schemas/schema.js'
import type { ComponentData, CompositeComponent, CompositeDefinition } from './definition.js'

/** A composite that has been loaded. */
export type CompositeResource = {
  /** Its path in the scene, from which the paths of nested composites count. */
  src: string
  /** Its entities and their components. */
  composite: CompositeDefinition
}

/** Finds composites by their paths, for those that are nested in others. */
export type CompositeProvider = {
  /** Returns a composite that is at hand already, or null. */
  getCompositeOrNull(src: string): CompositeResource | null
  /** Reads a composite that may not be at hand yet. */
  loadComposite?: (src: string) => Promise<CompositeResource>
  /** The components that its composites use, which must be defined before the scene starts. */
  schemas?: Iterable<{ name: string; jsonSchema: Untyped }>
}

/** How a composite's entities get their ids when it is placed. */
export enum EntityMappingMode {
  /** They come from `engine.addEntity`. To choose this, leave out `entityMapping`. */
  EMM_NONE = 0,
  /** A function of yours hands out one id after another. */
  EMM_NEXT_AVAILABLE = 1,
  /** A function of yours gives the id for each id in the composite. */
  EMM_DIRECT_MAPPING = 2
}

/** The options of `Composite.instance`. */
export type InstanceCompositeOptions = {
  /** Where the entities come from: `engine.addEntity` by default. */
  entityMapping?:
    | { type: EntityMappingMode.EMM_NEXT_AVAILABLE; getNextAvailableEntity: () => Entity | null }
    | { type: EntityMappingMode.EMM_DIRECT_MAPPING; getCompositeEntity: (compositeEntity: Entity | number) => Entity }
  /** Stands for the composite's entity 0, which is the parent of those that have no other. */
  rootEntity?: Entity
  /** The paths of the composites that hold this one, by which one that holds itself is found. */
  alreadyRequestedSrc?: Set<string>
}

/** The value of the component that marks where a composite is placed. */
export type CompositeRootType = {
  /** The composite's path. */
  src: string
  /** Pairs each id in the composite, `src`, with the entity that it became, `dest`. */
  entities: { src: Entity; dest: Entity }[]
}

const ROOT_COMPONENT = 'composite::root'

/**
 * On an entity of a composite, it names another composite to place there. Once a composite that has this component is
 * placed, its root has one too, which names that composite and lists what each of its entities became.
 */
export function getCompositeRootComponent(engine: IEngine): Lww<CompositeRootType> {
  const entities = arraySchema(mapSchema({ src: entitySchema, dest: entitySchema }))
  return engine.defineComponent(ROOT_COMPONENT, { src: stringSchema, entities })
}

/** A path from the scene's folder. One that starts with a dot is from `cwd`. */
export function resolveAndNormalizePath(src: string, cwd = '/'): string {
  const parts: string[] = []
  for (const part of (src.startsWith('.') ? `${cwd}/${src}` : src).split(/[\\/]/)) {
    if (part === '..') parts.pop()
    else if (part && part !== '.') parts.push(part)
  }
  return parts.join('/')
}

export function definitionFor(engine: IEngine, { name, jsonSchema }: Omit<CompositeComponent, 'data'>): Lww<Untyped> {
  const known =
    engine.getComponentOrNull(name) ?? (name.includes('::') && (componentDefinitionByName as Untyped)[name]?.(engine))
  if (known) return known
  if (name === ROOT_COMPONENT) return getCompositeRootComponent(engine)
  if (name.startsWith('core::')) throw new Error(`${name} is not a component of this SDK. Remove it, or update the SDK`)
  if (!jsonSchema) throw new Error(`${name} has no "jsonSchema". Save the composite again in its editor`)
  return engine.defineComponentFromSchema(name, fromJson(jsonSchema))
}

/** A value of its own for one entity, with what the composite left out filled in. */
export function valueOf({ schema, componentName }: Lww<Untyped>, data: NonNullable<ComponentData['data']>): Untyped {
  const codec = codecOf(schema, componentName)
  if (data.$case === 'binary') return decode(codec, createInput(data.binary))
  if (data.json === undefined) throw new Error('its value is empty')
  const copy = JSON.parse(JSON.stringify(data.json)) ?? schema.create()
  const value = schema.extend ? schema.extend(copy) : copy
  try {
    encodeToBytes(codec, value)
    return value
  } catch (error) {
    const { failure } = explainEncoding(codec, value)
    throw failure ? new Error(`field "${failure.field}": ${failure.reason}`) : error
  }
}

/** Makes a composite's entities, and returns their root. */
export function instance(
  engine: IEngine,
  { src, composite }: CompositeResource,
  provider: CompositeProvider,
  { entityMapping, rootEntity, alreadyRequestedSrc = new Set() }: InstanceCompositeOptions = {}
): Entity {
  const made = new Map<number, Entity>(rootEntity === undefined ? [] : [[0, rootEntity]])
  function mapped(entity: number): Entity {
    if (!made.has(entity)) {
      const created = !entityMapping
        ? engine.addEntity()
        : entityMapping.type === EntityMappingMode.EMM_DIRECT_MAPPING
          ? entityMapping.getCompositeEntity(entity)
          : entityMapping.getNextAvailableEntity()
      if (created === null) throw new Error(`${src} needs more entities than getNextAvailableEntity gave.`)
      made.set(entity, created)
    }
    return made.get(entity)!
  }

  function placeNested(entity: number, path: string): void {
    const nestedSrc = resolveAndNormalizePath(path, `${src}/..`)
    const chain = new Set([...alreadyRequestedSrc, src])
    const nested = provider.getCompositeOrNull(nestedSrc)
    // A provider may know a file by several spellings.
    if (chain.has(nestedSrc) || (nested && chain.has(nested.src)))
      throw new Error(`${[...chain, nestedSrc].join(' holds ')}: a composite cannot hold itself.`)
    if (!nested) return warn(`${src} names the composite ${nestedSrc}, which was not found and is left out.`)
    // Its ids would collide with these under a direct mapping.
    const mapping = entityMapping?.type === EntityMappingMode.EMM_NEXT_AVAILABLE ? entityMapping : undefined
    instance(engine, nested, provider, {
      rootEntity: mapped(entity),
      alreadyRequestedSrc: chain,
      entityMapping: mapping
    })
  }

  const root = mapped(0)
  const transforms = Transform(engine)
  // Nested composites come first, so that what this one says of their roots wins.
  const isNesting = ({ name }: CompositeComponent): number => Number(name === ROOT_COMPONENT)
  for (const component of [...composite.components].sort((a, b) => isNesting(b) - isNesting(a))) {
    if (component.data.size === 0) continue
    const definition = definitionFor(engine, component)
    for (const [id, { data }] of component.data) {
      if (!data) continue
      const value = valueOf(definition, data)
      if (isNesting(component)) {
        if (value.src && typeof value.src !== 'string') throw new Error(`The "src" of entity ${id} is not a path.`)
        if (value.src && id !== 0) placeNested(id, value.src)
        continue
      }
      const entity = mapped(id)
      if (definition === transforms)
        value.parent = entity === root ? (transforms.getOrNull(root)?.parent ?? 0) : mapped(value.parent ?? 0)
      else
        mutateNestedValues(definition.schema.jsonSchema, value, (member, type) =>
          type.serializationType === 'entity' ? { changed: true, value: mapped(member as number) } : { changed: false }
        )
      definition.createOrReplace(entity, value)
    }
  }
  if (composite.components.some(isNesting)) {
    const entities = Array.from(made, ([id, dest]) => ({ src: id as Entity, dest }))
    getCompositeRootComponent(engine).createOrReplace(root, { src, entities })
  }
  return root
}

let sceneProvider: CompositeProvider | null = null

/** Also defines the provider's components, so call it at the top level of a file. */
export function setCompositeProvider(engine: IEngine, provider: CompositeProvider): void {
  sceneProvider = provider
  for (const schema of provider.schemas ?? []) definitionFor(engine, schema)
}

/** Returns what was last given to `setCompositeProvider`, or null. */
export function getCompositeProvider(): CompositeProvider | null {
  return sceneProvider
}
