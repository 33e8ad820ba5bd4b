/** The little maths that the engine needs. The maths library would add more to a bundle than the engine does. */
import type { QuaternionType, Vector3Type } from '../schemas/schema.js'

export const add = (a: Vector3Type, b: Vector3Type): Vector3Type => ({ x: a.x + b.x, y: a.y + b.y, z: a.z + b.z })
export const scale = (v: Vector3Type, factor: number): Vector3Type => ({
  x: v.x * factor,
  y: v.y * factor,
  z: v.z * factor
})
export const length = ({ x, y, z }: Vector3Type): number => Math.sqrt(x * x + y * y + z * z)

/** A rotation of length 1. `Quaternion.Zero()`, which guides use for "no rotation", becomes the identity. */
export function toUnitQuaternion({ x, y, z, w }: QuaternionType): QuaternionType {
  const size = Math.sqrt(x * x + y * y + z * z + w * w)
  return size > 0 ? { x: x / size, y: y / size, z: z / size, w: w / size } : { x: 0, y: 0, z: 0, w: 1 }
}

/** The rotation `b`, then `a`. */
export function multiplyQuaternions(a: QuaternionType, b: QuaternionType): QuaternionType {
  return {
    x: a.w * b.x + a.x * b.w + a.y * b.z - a.z * b.y,
    y: a.w * b.y + a.y * b.w + a.z * b.x - a.x * b.z,
    z: a.w * b.z + a.z * b.w + a.x * b.y - a.y * b.x,
    w: a.w * b.w - a.x * b.x - a.y * b.y - a.z * b.z
  }
}

/** Returns a new vector, turned by a rotation. The rotation need not have a length of 1. */
export function rotateVectorByQuaternion(v: Vector3Type, rotation: QuaternionType): Vector3Type {
  const { x, y, z, w } = toUnitQuaternion(rotation)
  const tx = 2 * (y * v.z - z * v.y)
  const ty = 2 * (z * v.x - x * v.z)
  const tz = 2 * (x * v.y - y * v.x)
  return { x: v.x + w * tx + y * tz - z * ty, y: v.y + w * ty + z * tx - x * tz, z: v.z + w * tz + x * ty - y * tx }
}
