/** `decentraland-api`. */
export { createElement, type FunctionalComponent } from './element.js'
export { EventSubscriber, type IEvents } from './events.js'
export type {
  ISimplifiedNode,
  SkeletalAnimationValue,
  SoundComponent,
  TimingFunction,
  TransitionComponent,
  TransitionValue,
  Vector2Component,
  Vector3Component
} from './props.js'
export { ScriptableScene } from './scene.js'
export {
  type EthereumController,
  type Identity,
  inject,
  type ParcelIdentity,
  type SoundController,
  type UserIdentity
} from './services.js'

export const BillboardModes = {
  BILLBOARDMODE_NONE: 0,
  BILLBOARDMODE_X: 1,
  BILLBOARDMODE_Y: 2,
  BILLBOARDMODE_Z: 4,
  BILLBOARDMODE_ALL: 7
}
export const TextureSamplingMode = { NEAREST: 1, BILINEAR: 2, TRILINEAR: 3 }
export const TextureWrapping = { CLAMP: 0, WRAP: 1, MIRROR: 2 }
export const TransparencyModes = { OPAQUE: 0, ALPHATEST: 1, ALPHABLEND: 2, ALPHATESTANDBLEND: 3 }

/** A scene that makes its own instance passes this to it. There is no worker here, so it carries nothing. */
export const WebWorkerTransport = (_worker: unknown): object => ({})
