import { type Rotation, toRotation } from './rotation.js'
import { add, cross, dot, isFiniteVector, length, scale, type Vector, vector, ZERO } from './vector.js'

/** An affine map, as where it takes the three axes and the origin. */
export interface Matrix {
  readonly right: Vector
  readonly up: Vector
  readonly forward: Vector
  readonly position: Vector
}

export const IDENTITY: Matrix = {
  right: vector(1, 0, 0),
  up: vector(0, 1, 0),
  forward: vector(0, 0, 1),
  position: ZERO
}

export function fromParts(position: Vector, { x, y, z, w }: Rotation, size: Vector): Matrix {
  return {
    right: vector((1 - 2 * (y * y + z * z)) * size.x, 2 * (x * y + w * z) * size.x, 2 * (x * z - w * y) * size.x),
    up: vector(2 * (x * y - w * z) * size.y, (1 - 2 * (x * x + z * z)) * size.y, 2 * (y * z + w * x) * size.y),
    forward: vector(2 * (x * z + w * y) * size.z, 2 * (y * z - w * x) * size.z, (1 - 2 * (x * x + y * y)) * size.z),
    position
  }
}

export function transformDirection({ right, up, forward }: Matrix, { x, y, z }: Vector): Vector {
  return vector(
    right.x * x + up.x * y + forward.x * z,
    right.y * x + up.y * y + forward.y * z,
    right.z * x + up.z * y + forward.z * z
  )
}

export const transformPoint = (matrix: Matrix, point: Vector): Vector =>
  add(transformDirection(matrix, point), matrix.position)

/** The map `inner`, then `outer`. */
export function multiply(outer: Matrix, inner: Matrix): Matrix {
  if (outer === IDENTITY) return inner
  return {
    right: transformDirection(outer, inner.right),
    up: transformDirection(outer, inner.up),
    forward: transformDirection(outer, inner.forward),
    position: transformPoint(outer, inner.position)
  }
}

/** The inverse transpose, which carries normals. Its axes are also the rows of the inverse. */
export function forNormals({ right, up, forward }: Matrix): Matrix {
  const across = cross(up, forward)
  const factor = 1 / dot(right, across)
  return {
    right: scale(across, factor),
    up: scale(cross(forward, right), factor),
    forward: scale(cross(right, up), factor),
    position: ZERO
  }
}

/** Undoes a matrix for a direction, given its `forNormals`. */
export const untransformDirection = (normals: Matrix, v: Vector): Vector =>
  vector(dot(normals.right, v), dot(normals.up, v), dot(normals.forward, v))

export const scaleOf = ({ right, up, forward }: Matrix): Vector => vector(length(right), length(up), length(forward))

export const isFiniteMatrix = ({ right, up, forward, position }: Matrix): boolean =>
  isFiniteVector(right) && isFiniteVector(up) && isFiniteVector(forward) && isFiniteVector(position)

/** The rotation of three perpendicular axes of length 1. */
export function rotationOfAxes(right: Vector, up: Vector, forward: Vector): Rotation {
  // Each line is the rotation times one of its own parts; the one with the largest part is the most precise.
  const trace = right.x + up.y + forward.z
  if (trace > 0) return toRotation({ x: up.z - forward.y, y: forward.x - right.z, z: right.y - up.x, w: 1 + trace })
  if (right.x >= up.y && right.x >= forward.z) {
    return toRotation({ x: 1 + 2 * right.x - trace, y: right.y + up.x, z: forward.x + right.z, w: up.z - forward.y })
  }
  if (up.y >= forward.z)
    return toRotation({ x: right.y + up.x, y: 1 + 2 * up.y - trace, z: up.z + forward.y, w: forward.x - right.z })
  return toRotation({ x: forward.x + right.z, y: up.z + forward.y, z: 1 + 2 * forward.z - trace, w: right.y - up.x })
}
