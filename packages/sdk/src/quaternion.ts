import { Quaternion as Base } from '@dcl/ecs-math/dist/index.js'

/** A rotation, as `{ x, y, z, w }`. */
export type Quaternion = Base

export declare namespace Quaternion {
  /** A rotation whose fields cannot be set. */
  type ReadonlyQuaternion = Base.ReadonlyQuaternion
  /** A rotation whose fields may be set, as the functions of `Quaternion` return it. */
  type MutableQuaternion = Base.MutableQuaternion
  /** Another name for `MutableQuaternion`. */
  type Mutable = Base.Mutable
}

/**
 * Holds the functions that make and combine rotations. A rotation's fields are not angles, so make one from degrees.
 *
 * @example
 * ```ts
 * import { Quaternion, Vector3 } from '@dcl/sdk/math'
 *
 * const quarterTurn = Quaternion.fromEulerDegrees(0, 90, 0)
 * const east = Vector3.rotate(Vector3.Forward(), quarterTurn)
 * ```
 */
export const Quaternion: typeof Base & {
  /** Returns a rotation's angles about X, Y and Z, in degrees. It is another name for `toEulerAngles`. */
  toEuler: typeof Base.toEulerAngles
} = /* @__PURE__ */ (() => Object.assign(Base, { toEuler: Base.toEulerAngles }))()
