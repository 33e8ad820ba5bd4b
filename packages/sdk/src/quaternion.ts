import { Quaternion as Base } from '@dcl/ecs-math/dist/index.js'

export type Quaternion = Base

export declare namespace Quaternion {
  type ReadonlyQuaternion = Base.ReadonlyQuaternion
  type MutableQuaternion = Base.MutableQuaternion
  type Mutable = Base.Mutable
}

/** A rotation. `toEuler` is another name for `toEulerAngles`, which Decentraland's guides use. */
export const Quaternion: typeof Base & { toEuler: typeof Base.toEulerAngles } = /* @__PURE__ */ (() =>
  Object.assign(Base, { toEuler: Base.toEulerAngles }))()
