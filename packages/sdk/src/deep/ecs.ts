/**
 * Answers most paths into `@dcl/ecs/dist`. Editors write such imports by themselves, and libraries reach for helpers
 * there. So it has the whole public API, and those of the package's other exports that code outside it can use.
 */
import { CrdtMessageType, MessageReader } from '@diorama/crdt'
import { type ByteBuffer, type CrdtMessage, CrdtMessageProtocol, type MapResult, type Spec } from '@diorama/ecs'
import { CORE_COMPONENT_IDS } from '@diorama/ecs/internal'

export * from '../ecs.js'
export type {
  PBColor3 as Color3,
  PBColor4 as Color4,
  PBPosition as Position,
  PBQuaternion as Quaternion,
  PBVector2 as Vector2,
  PBVector3 as Vector3
} from '@diorama/ecs'
export {
  Animator as defineAnimatorComponent,
  AudioAnalysis as defineAudioAnalysisComponent,
  AudioSource as defineAudioSourceComponent,
  AudioStream as defineAudioStreamComponent,
  InputModifier as defineInputModifierComponent,
  LightSource as defineLightSourceComponent,
  Material as defineMaterialComponent,
  MeshCollider as defineMeshColliderComponent,
  MeshRenderer as defineMeshRendererComponent,
  ParticleSystem as defineParticleSystemComponent,
  TouchScreenControls as defineTouchScreenControlsComponent,
  Transform as defineTransformComponent,
  TriggerArea as defineTriggerAreaComponent,
  Tween as defineTweenComponent,
  VirtualCamera as defineVirtualCameraComponent
} from '@diorama/ecs/components'
export {
  componentNumberFromName,
  crc32 as unsignedCRC32,
  MAX_STATIC_COMPONENT,
  transformSchema as TransformSchema
} from '@diorama/ecs/internal'
export {
  Array as IArray,
  Boolean as Bool,
  Byte as Int8,
  Color3 as Color3Schema,
  Color4 as Color4Schema,
  Double as Float64,
  Entity as EntitySchema,
  EnumNumber as IntEnum,
  EnumString as StringEnum,
  Float as Float32,
  fromJson as jsonSchemaToSchema,
  Int as Int32,
  Int64,
  Map as IMap,
  mutateNestedValues as mutateValues,
  OneOf as IOneOf,
  Optional as IOptional,
  Quaternion as QuaternionSchema,
  Short as Int16,
  String as EcsString,
  Vector3 as Vector3Schema
} from '@diorama/ecs/schemas'

export type MapResultWithOptional<T extends Spec> = Partial<MapResult<T>>

/** True unless the scene was built for production. */
export const __DEV__: boolean = typeof DEBUG === 'boolean' ? DEBUG : true

/** In kilobytes. */
export const LIVEKIT_MAX_SIZE = 12

/** From each core component's full name to its id. */
export const coreComponentMappings: Record<string, number> = /* @__PURE__ */ (() =>
  Object.fromEntries(Object.entries(CORE_COMPONENT_IDS).map(([name, id]) => [`core::${name}`, id])))()

/** Returns the value. In a development build, it throws `error` if the value is a promise. */
export function checkNotThenable<T>(value: T, error: string): T {
  if (__DEV__ && typeof (value as PromiseLike<unknown> | undefined)?.then === 'function') throw new Error(error)
  return value
}

/** Reads the next message of any known type. Null, with nothing read, if there is no such message. */
export function readMessage(buffer: ByteBuffer): CrdtMessage | null {
  const header = CrdtMessageProtocol.getHeader(buffer)
  if (!header || header.type > CrdtMessageType.MAX_MESSAGE_TYPE) return null
  const start = buffer.currentReadOffset()
  const reader = new MessageReader(buffer.toBinary().subarray(start, start + header.length))
  if (!reader.next()) return null
  buffer.incrementReadOffset(header.length)
  return { ...header, ...reader.message() } as CrdtMessage
}
