import type { CompositeDefinition } from './definition.js'
import * as Composite from './namespace.js'

/** A saved set of entities. */
type Composite = CompositeDefinition

export { Composite }
export type {
  ComponentData,
  CompositeComponent,
  CompositeComponent_DataEntry,
  CompositeDefinition
} from './definition.js'
export {
  type CompositeProvider,
  type CompositeResource,
  type CompositeRootType,
  EntityMappingMode,
  getCompositeProvider,
  getCompositeRootComponent,
  type InstanceCompositeOptions,
  setCompositeProvider
} from './instance.js'
