import { addScaled, cross, scale, type Vector } from './vector.js'

/** A quaternion of length 1. */
export interface Rotation extends Vector {
  readonly w: number
}

/** In radians. They apply in the order roll (about Z), pitch (X), yaw (Y). A positive pitch looks down. */
export interface Angles {
  /** The turn about X, in radians. A positive one looks down. */
  pitch: number
  /** The turn about Y, in radians. 0 faces +Z. */
  yaw: number
  /** The turn about Z, in radians. */
  roll: number
}

export const NO_ROTATION: Rotation = { x: 0, y: 0, z: 0, w: 1 }

/** A quaternion with no length, such as `Quaternion.Zero()`, means no rotation. */
export function toRotation({ x, y, z, w }: Rotation): Rotation {
  const size = Math.sqrt(x * x + y * y + z * z + w * w)
  return size > 0 ? { x: x / size, y: y / size, z: z / size, w: w / size } : NO_ROTATION
}

/** The rotation `inner`, then `outer`. */
export function compose(outer: Rotation, inner: Rotation): Rotation {
  const { x, y, z } = addScaled(addScaled(cross(outer, inner), inner, outer.w), outer, inner.w)
  return { x, y, z, w: outer.w * inner.w - outer.x * inner.x - outer.y * inner.y - outer.z * inner.z }
}

export function rotate(v: Vector, rotation: Rotation): Vector {
  const twice = scale(cross(rotation, v), 2)
  return addScaled(addScaled(v, twice, rotation.w), cross(rotation, twice), 1)
}

/** `axis` has length 1. */
export function aboutAxis(axis: Vector, radians: number): Rotation {
  const { x, y, z } = scale(axis, Math.sin(radians / 2))
  return { x, y, z, w: Math.cos(radians / 2) }
}

export function fromAngles({ pitch, yaw, roll }: Angles): Rotation {
  const tilted = compose(aboutAxis({ x: 1, y: 0, z: 0 }, pitch), aboutAxis({ x: 0, y: 0, z: 1 }, roll))
  return compose(aboutAxis({ x: 0, y: 1, z: 0 }, yaw), tilted)
}

export function toAngles({ x, y, z, w }: Rotation): Angles {
  const sinPitch = 2 * (w * x - y * z)
  // Straight up or down, yaw and roll turn about the same axis.
  if (Math.abs(sinPitch) > 1 - 1e-12)
    return { pitch: (Math.sign(sinPitch) * Math.PI) / 2, yaw: 2 * Math.atan2(y, w), roll: 0 }
  return {
    pitch: Math.asin(sinPitch),
    yaw: Math.atan2(2 * (w * y + x * z), 1 - 2 * (x * x + y * y)),
    roll: Math.atan2(2 * (w * z + x * y), 1 - 2 * (x * x + z * z))
  }
}

/** The angles that point +Z along a direction. */
export function anglesToward({ x, y, z }: Vector): Angles {
  return { pitch: -Math.atan2(y, Math.hypot(x, z)), yaw: Math.atan2(x, z), roll: 0 }
}

/** By the shorter way round. A share outside 0 to 1 overshoots, as some easings do. */
export function slerp(from: Rotation, to: Rotation, share: number): Rotation {
  const cosine = from.x * to.x + from.y * to.y + from.z * to.z + from.w * to.w
  const angle = Math.acos(Math.min(1, Math.abs(cosine)))
  const weight = (part: number): number => (angle < 1e-6 ? part : Math.sin(part * angle) / Math.sin(angle))
  const a = weight(1 - share)
  const b = cosine < 0 ? -weight(share) : weight(share)
  return toRotation({
    x: from.x * a + to.x * b,
    y: from.y * a + to.y * b,
    z: from.z * a + to.z * b,
    w: from.w * a + to.w * b
  })
}
