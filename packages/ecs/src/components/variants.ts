/** Components whose only helpers build the cases of a oneof. */
import * as plain from '../generated/components.js'
import type {
  CameraTransition,
  PBInputModifier,
  PBInputModifier_StandardInput,
  PBLightSource,
  PBLightSource_Point,
  PBLightSource_Spot,
  PBParticleSystem,
  PBParticleSystem_Box,
  PBParticleSystem_Cone,
  PBParticleSystem_Point,
  PBParticleSystem_Sphere,
  PBVirtualCamera
} from '../generated/messages.js'
import { type Lww, type LwwHost, withHelpers } from './definer.js'

export interface CameraTransitionHelper {
  /** In metres per second. */
  Speed: (speed: number) => CameraTransition['transitionMode']
  /** In seconds. */
  Time: (time: number) => CameraTransition['transitionMode']
}

export interface VirtualCameraComponentDefinitionExtended extends Lww<PBVirtualCamera> {
  Transition: CameraTransitionHelper
}

export const VirtualCamera = /* @__PURE__ */ withHelpers<
  LwwHost,
  Lww<PBVirtualCamera>,
  VirtualCameraComponentDefinitionExtended
>(plain.VirtualCamera, () => ({
  Transition: { Speed: (speed) => ({ $case: 'speed', speed }), Time: (time) => ({ $case: 'time', time }) }
}))

export interface InputModifierHelper {
  Standard: (standard: PBInputModifier_StandardInput) => PBInputModifier['mode']
}

export interface InputModifierComponentDefinitionExtended extends Lww<PBInputModifier> {
  Mode: InputModifierHelper
}

export const InputModifier = /* @__PURE__ */ withHelpers<
  LwwHost,
  Lww<PBInputModifier>,
  InputModifierComponentDefinitionExtended
>(plain.InputModifier, () => ({ Mode: { Standard: (standard) => ({ $case: 'standard', standard }) } }))

export interface LightSourceHelper {
  Point: (point: PBLightSource_Point) => PBLightSource['type']
  Spot: (spot: PBLightSource_Spot) => PBLightSource['type']
}

export interface LightSourceComponentDefinitionExtended extends Lww<PBLightSource> {
  Type: LightSourceHelper
}

export const LightSource = /* @__PURE__ */ withHelpers<
  LwwHost,
  Lww<PBLightSource>,
  LightSourceComponentDefinitionExtended
>(plain.LightSource, () => ({
  Type: { Point: (point) => ({ $case: 'point', point }), Spot: (spot) => ({ $case: 'spot', spot }) }
}))

export interface ParticleSystemHelper {
  Point: (point?: PBParticleSystem_Point) => PBParticleSystem['shape']
  Sphere: (sphere?: PBParticleSystem_Sphere) => PBParticleSystem['shape']
  Cone: (cone?: PBParticleSystem_Cone) => PBParticleSystem['shape']
  Box: (box?: PBParticleSystem_Box) => PBParticleSystem['shape']
}

export interface ParticleSystemComponentDefinitionExtended extends Lww<PBParticleSystem> {
  /** Where particles are emitted from. */
  Shape: ParticleSystemHelper
}

export const ParticleSystem = /* @__PURE__ */ withHelpers<
  LwwHost,
  Lww<PBParticleSystem>,
  ParticleSystemComponentDefinitionExtended
>(plain.ParticleSystem, () => ({
  Shape: {
    Point: (point = {}) => ({ $case: 'point', point }),
    Sphere: (sphere = {}) => ({ $case: 'sphere', sphere }),
    Cone: (cone = {}) => ({ $case: 'cone', cone }),
    Box: (box = {}) => ({ $case: 'box', box })
  }
}))
