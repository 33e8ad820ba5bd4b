/** These take the place of their namesakes in `Vector3`. Each step is in the order that gives the same bits: see `scripts/codegen/math.ts`. */
import type { QuaternionType as Quaternion, Vector3Type as Vector3 } from '@diorama/ecs'

export function Zero(): Vector3 {
  return { x: 0, y: 0, z: 0 }
}

export function One(): Vector3 {
  return { x: 1, y: 1, z: 1 }
}

export function Up(): Vector3 {
  return { x: 0, y: 1, z: 0 }
}

export function Forward(): Vector3 {
  return { x: 0, y: 0, z: 1 }
}

export function multiply(a: Vector3, b: Vector3): Vector3 {
  return { x: a.x * b.x, y: a.y * b.y, z: a.z * b.z }
}

export function scale(a: Vector3, factor: number): Vector3 {
  return { x: a.x * factor, y: a.y * factor, z: a.z * factor }
}

export function distance(a: Vector3, b: Vector3): number {
  const x = a.x - b.x
  const y = a.y - b.y
  const z = a.z - b.z
  return Math.sqrt(x * x + y * y + z * z)
}

export function normalize({ x, y, z }: Vector3): Vector3 {
  const size = Math.sqrt(x * x + y * y + z * z)
  if (size === 0 || size === 1) return { x, y, z }
  const factor = 1 / size
  return { x: x * factor, y: y * factor, z: z * factor }
}

export function lerp({ x, y, z }: Vector3, to: Vector3, share: number): Vector3 {
  return { x: x + (to.x - x) * share, y: y + (to.y - y) * share, z: z + (to.z - z) * share }
}

export function cross(a: Vector3, b: Vector3): Vector3 {
  return { x: a.y * b.z - a.z * b.y, y: a.z * b.x - a.x * b.z, z: a.x * b.y - a.y * b.x }
}

/** The product of the rotation, the vector and the rotation's conjugate. */
export function rotate({ x, y, z }: Vector3, { x: i, y: j, z: k, w }: Quaternion): Vector3 {
  const a = w * x + j * z - k * y
  const b = w * y + k * x - i * z
  const c = w * z + i * y - j * x
  const d = -i * x - j * y - k * z
  return {
    x: a * w + d * -i + b * -k - c * -j,
    y: b * w + d * -j + c * -i - a * -k,
    z: c * w + d * -k + a * -j - b * -i
  }
}
