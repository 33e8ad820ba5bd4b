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

/** The type of `VirtualCamera.Transition`. */
export interface CameraTransitionHelper {
  /** Makes a transition in which the view travels at this many metres per second. */
  Speed: (speed: number) => CameraTransition['transitionMode']
  /** Makes a transition that takes this many seconds. */
  Time: (time: number) => CameraTransition['transitionMode']
}

/** The type of `VirtualCamera`, with its helpers. */
export interface VirtualCameraComponentDefinitionExtended extends Lww<PBVirtualCamera> {
  /** Makes the `transitionMode` of a camera's `defaultTransition`. */
  Transition: CameraTransitionHelper
}

/** Returns `VirtualCamera` for the given engine, and defines it there if need be. */
export const VirtualCamera = /* @__PURE__ */ withHelpers<
  LwwHost,
  Lww<PBVirtualCamera>,
  VirtualCameraComponentDefinitionExtended
>(plain.VirtualCamera, () => ({
  Transition: { Speed: (speed) => ({ $case: 'speed', speed }), Time: (time) => ({ $case: 'time', time }) }
}))

/** The type of `InputModifier.Mode`. */
export interface InputModifierHelper {
  /** Makes the mode that turns off the chosen ways of moving. */
  Standard: (standard: PBInputModifier_StandardInput) => PBInputModifier['mode']
}

/** The type of `InputModifier`, with its helper. */
export interface InputModifierComponentDefinitionExtended extends Lww<PBInputModifier> {
  /** Makes the `mode` of an InputModifier. */
  Mode: InputModifierHelper
}

/** Returns `InputModifier` for the given engine, and defines it there if need be. */
export const InputModifier = /* @__PURE__ */ withHelpers<
  LwwHost,
  Lww<PBInputModifier>,
  InputModifierComponentDefinitionExtended
>(plain.InputModifier, () => ({ Mode: { Standard: (standard) => ({ $case: 'standard', standard }) } }))

/** The type of `LightSource.Type`. */
export interface LightSourceHelper {
  /** Makes a light that shines in all directions, like a bulb. */
  Point: (point: PBLightSource_Point) => PBLightSource['type']
  /** Makes a light that shines in a cone, along the entity's +Z. */
  Spot: (spot: PBLightSource_Spot) => PBLightSource['type']
}

/** The type of `LightSource`, with its helpers. */
export interface LightSourceComponentDefinitionExtended extends Lww<PBLightSource> {
  /** Makes the `type` of a LightSource. */
  Type: LightSourceHelper
}

/** Returns `LightSource` for the given engine, and defines it there if need be. */
export const LightSource = /* @__PURE__ */ withHelpers<
  LwwHost,
  Lww<PBLightSource>,
  LightSourceComponentDefinitionExtended
>(plain.LightSource, () => ({
  Type: { Point: (point) => ({ $case: 'point', point }), Spot: (spot) => ({ $case: 'spot', spot }) }
}))

/** The type of `ParticleSystem.Shape`. */
export interface ParticleSystemHelper {
  /** Makes particles start at the entity's origin. */
  Point: (point?: PBParticleSystem_Point) => PBParticleSystem['shape']
  /** Makes particles start in a ball, whose radius is 1 m by default. */
  Sphere: (sphere?: PBParticleSystem_Sphere) => PBParticleSystem['shape']
  /** Makes particles start on a disc and spread out in a cone. */
  Cone: (cone?: PBParticleSystem_Cone) => PBParticleSystem['shape']
  /** Makes particles start in a box, which is 1 m a side by default. */
  Box: (box?: PBParticleSystem_Box) => PBParticleSystem['shape']
}

/** The type of `ParticleSystem`, with its helpers. */
export interface ParticleSystemComponentDefinitionExtended extends Lww<PBParticleSystem> {
  /** Where particles are emitted from. */
  Shape: ParticleSystemHelper
}

/** Returns `ParticleSystem` for the given engine, and defines it there if need be. */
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
