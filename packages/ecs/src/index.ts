/** The API of `@dcl/sdk/ecs`. */
export { CrdtMessageType } from '@diorama/crdt'
export type { ByteBuffer } from './codec/byte-buffer.js'
export * from './codec/message-operations.js'

export * from './engine/component-types.js'
export type { IEngine, IEngineOptions, Unpacked } from './engine/engine-types.js'
export { Engine } from './engine/engine.js'
export {
  createEntityContainer,
  type Entity,
  EntityState,
  EntityUtils,
  type IEntityContainer,
  RESERVED_STATIC_ENTITIES,
  type uint32
} from './engine/entity.js'
export {
  type DeepReadonly,
  deepReadonly,
  type DeepReadonlyMap,
  type DeepReadonlyObject,
  type DeepReadonlySet,
  type ReadonlyPrimitive
} from './engine/readonly.js'
export type { ReceiveMessage, Transport, TransportMessage } from './engine/sync.js'
export { type SystemFn, type SystemItem, SYSTEMS_REGULAR_PRIORITY } from './engine/systems.js'

export * as Schemas from './schemas/namespace.js'
export type {
  Color3Type,
  Color4Type,
  ExcludeUndefined,
  IncludeUndefined,
  ISchema,
  JsonArray,
  JsonMap,
  JsonPrimitive,
  JsonSchemaExtended,
  MapResult,
  OnlyNonUndefinedTypes,
  OnlyOptionalUndefinedTypes,
  QuaternionType,
  Spec,
  ToOptional,
  Vector3Type
} from './schemas/schema.js'

export * as components from './components/index.js'
export type { AnimatorComponentDefinitionExtended } from './components/animator.js'
export type {
  AudioAnalysisComponentDefinitionExtended,
  AudioAnalysisView,
  AudioSourceComponentDefinitionExtended,
  AudioStreamComponentDefinitionExtended
} from './components/audio.js'
export type {
  FlatMaterial,
  FlatTexture,
  ReadonlyFlatMaterial,
  ReadonlyFlatTexture
} from './components/flat-material.js'
export type { NameComponent, NameType, TagsComponentDefinitionExtended, TagsType } from './components/labels.js'
export type { MaterialComponentDefinitionExtended, TextureHelper } from './components/material.js'
export type {
  INetowrkEntity,
  INetowrkEntityType,
  INetowrkParent,
  INetowrkParentType,
  ISyncComponents,
  ISyncComponentsType
} from './components/network.js'
export type {
  PointerEventsResultComponentDefinitionExtended,
  PointerEventsResultSet
} from './components/pointer-events-result.js'
export type {
  MeshColliderComponentDefinitionExtended,
  MeshRendererComponentDefinitionExtended,
  TriggerAreaComponentDefinitionExtended
} from './components/shapes.js'
export type { TouchScreenControlsComponentDefinitionExtended } from './components/touch-screen-controls.js'
export type { TransformType, TransformTypeWithOptionals } from './components/transform-schema.js'
export type { TransformComponent, TransformComponentExtended } from './components/transform.js'
export type {
  MoveRotateScaleModeParams,
  SetMoveRotateScaleParams,
  TweenComponentDefinitionExtended,
  TweenHelper
} from './components/tween.js'
export type {
  CameraTransitionHelper,
  InputModifierComponentDefinitionExtended,
  InputModifierHelper,
  LightSourceComponentDefinitionExtended,
  LightSourceHelper,
  ParticleSystemComponentDefinitionExtended,
  ParticleSystemHelper,
  VirtualCameraComponentDefinitionExtended
} from './components/variants.js'
export type { GSetComponentGetter, LwwComponentGetter } from './components/definer.js'

export * from './generated/messages.js'
export {
  PBParticleSystem_BlendMode as ParticleSystemBlendMode,
  PBParticleSystem_PlaybackState as ParticleSystemPlaybackState
} from './generated/messages.js'
export { componentDefinitionByName } from './generated/by-name.js'
export * from './generated/scene-components.js'
export { engine } from './scene-engine.js'
export * from './scene-systems.js'
// Both of the modules above have one; this is the one that steps its sequences.
export { TweenSequence } from './scene-systems.js'

export { areConnected, type Coords, isEqual } from './helpers/coordinates.js'
export { getGlobal, setGlobalPolyfill } from './helpers/globals.js'
export * from './helpers/tree.js'
export { rotateVectorByQuaternion } from './helpers/vectors.js'

export { createInputSystem, type IInputSystem } from './systems/input.js'
export * from './systems/media-events.js'
export * from './systems/physics.js'
export * from './systems/pointer-events.js'
export * from './systems/raycast.js'
export * from './systems/tasks.js'
export * from './systems/timers.js'
export * from './systems/trigger-areas.js'
export * from './systems/tween.js'
export * from './composite/index.js'

// An editor shows no comment from an `export * as`, but it does show that of a declaration which merges into the module.

/**
 * Holds the types that the fields of a component or a message can have. A schema says how a value is sent, and what it
 * starts as: 0, false or empty.
 *
 * @example
 * ```ts
 * import { engine, Schemas } from '@dcl/sdk/ecs'
 *
 * const Enemy = engine.defineComponent('game::Enemy', {
 *   health: Schemas.Int,
 *   path: Schemas.Array(Schemas.Vector3),
 *   target: Schemas.Optional(Schemas.String)
 * })
 * ```
 */
declare module './schemas/namespace.js' {}

/** Holds a function for each core component, which returns it for a given engine. Scenes import the components themselves. */
declare module './components/index.js' {}

/** Reads, writes and places composites, which are the saved sets of entities that editors make. */
declare module './composite/namespace.js' {}
