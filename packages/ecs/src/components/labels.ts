import type { MapComponentDefinition } from '../engine/component-types.js'
import type { IEngine } from '../engine/engine-types.js'
import type { Entity } from '../engine/entity.js'
import { arraySchema } from '../schemas/containers.js'
import { stringSchema } from '../schemas/scalars.js'
import { type Lww, withHelpers } from './definer.js'

type Host = Pick<IEngine, 'defineComponent'>

/** The value of the `Name` component. */
export interface NameType {
  /** The label. Several entities may have the same one. */
  value: string
}
/** The type of `Name`. */
export type NameComponent = Lww<NameType>

/** Returns `Name` for the given engine, and defines it there if need be. */
export const Name = (engine: Host): MapComponentDefinition<NameType> =>
  engine.defineComponent('core-schema::Name', { value: stringSchema })

/** The value of the `Tags` component. */
export interface TagsType {
  /** The groups that the entity is in. A tag that is added twice is listed twice. */
  tags: string[]
}

/** The type of `Tags`, with its helpers. */
export interface TagsComponentDefinitionExtended extends Lww<TagsType> {
  /** Appends a tag, creating the component if need be. Always true. */
  add(entity: Entity, tagName: string): boolean
  /** Removes every copy of a tag, and returns whether there was one. */
  remove(entity: Entity, tagName: string): boolean
}

/** Returns `Tags` for the given engine, and defines it there if need be. */
export const Tags = /* @__PURE__ */ withHelpers<Host, Lww<TagsType>, TagsComponentDefinitionExtended>(
  (engine) => engine.defineComponent('core-schema::Tags', { tags: arraySchema(stringSchema) }),
  (component) => ({
    add(entity, tag) {
      component.getOrCreateMutable(entity).tags.push(tag)
      return true
    },
    remove(entity, tag) {
      const value = component.getMutableOrNull(entity)
      if (!value?.tags.includes(tag)) return false
      value.tags = value.tags.filter((each) => each !== tag)
      return true
    }
  })
)
