/** These take the place of their namesakes in `Quaternion`. Each step is in the order that gives the same bits: see `scripts/codegen/math.ts`. */
import type { QuaternionType as Quaternion, Vector3Type as Vector3 } from '@diorama/ecs'

export function Identity(): Quaternion {
  return { x: 0, y: 0, z: 0, w: 1 }
}

export function multiply({ x, y, z, w }: Quaternion, { x: i, y: j, z: k, w: r }: Quaternion): Quaternion {
  return {
    x: x * r + y * k - z * j + w * i,
    y: -x * k + y * r + z * i + w * j,
    z: x * j - y * i + z * r + w * k,
    w: -x * i - y * j - z * k + w * r
  }
}

export function fromEulerDegrees(pitch: number, yaw: number, roll: number): Quaternion {
  const { sin, cos } = Math
  const radians = Math.PI / 180
  const halfPitch = pitch * radians * 0.5
  const halfYaw = yaw * radians * 0.5
  const halfRoll = roll * radians * 0.5
  const sp = sin(halfPitch)
  const cp = cos(halfPitch)
  const sy = sin(halfYaw)
  const cy = cos(halfYaw)
  const sr = sin(halfRoll)
  const cr = cos(halfRoll)
  return {
    x: cy * sp * cr + sy * cp * sr,
    y: sy * cp * cr - cy * sp * sr,
    z: cy * cp * sr - sy * sp * cr,
    w: cy * cp * cr + sy * sp * sr
  }
}

export function fromAngleAxis(degrees: number, { x, y, z }: Vector3): Quaternion {
  const squared = x * x + y * y + z * z
  if (squared === 0) return { x: 0, y: 0, z: 0, w: 1 }
  const half = degrees * (Math.PI / 180) * 0.5
  const factor = 1 / Math.sqrt(squared)
  const sine = Math.sin(half)
  x = x * factor * sine
  y = y * factor * sine
  z = z * factor * sine
  const w = Math.cos(half)
  const unit = 1 / Math.sqrt(x * x + y * y + z * z + w * w)
  return { x: x * unit, y: y * unit, z: z * unit, w: w * unit }
}
