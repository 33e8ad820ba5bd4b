/** The members of `Composite`. */
export { fromBinary, toBinary } from './binary.js'
export { type CompositeDefinition as Definition, fromJson, toJson } from './definition.js'
export {
  type CompositeProvider as Provider,
  type CompositeResource as Resource,
  instance,
  resolveAndNormalizePath
} from './instance.js'
