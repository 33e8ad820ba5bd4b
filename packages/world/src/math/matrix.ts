import { type Rotation, toRotation } from './rotation.js'
import { add, cross, dot, scale, type Vector, vector, ZERO } from './vector.js'

/**
 * An affine map, as where it takes the three axes and the origin.
 *
 * It keeps one array of doubles, not four vectors: V8 gives each fractional field of an object a heap cell of its own,
 * and with a matrix for every mover on every step, collecting those took most of the step.
 */
export class Matrix {
  constructor(readonly cells: readonly number[]) {}

  get right(): Vector {
    return this.column(0)
  }

  get up(): Vector {
    return this.column(3)
  }

  get forward(): Vector {
    return this.column(6)
  }

  get position(): Vector {
    return this.column(9)
  }

  private column(at: number): Vector {
    return vector(this.cells[at], this.cells[at + 1], this.cells[at + 2])
  }
}

export function fromAxes(right: Vector, up: Vector, forward: Vector, position: Vector): Matrix {
  return new Matrix([
    right.x,
    right.y,
    right.z,
    up.x,
    up.y,
    up.z,
    forward.x,
    forward.y,
    forward.z,
    position.x,
    position.y,
    position.z
  ])
}

export const translation = ({ x, y, z }: Vector): Matrix => new Matrix([1, 0, 0, 0, 1, 0, 0, 0, 1, x, y, z])

export const IDENTITY = translation(ZERO)

export function fromParts(position: Vector, { x, y, z, w }: Rotation, size: Vector): Matrix {
  // prettier-ignore
  return new Matrix([
    (1 - 2 * (y * y + z * z)) * size.x, 2 * (x * y + w * z) * size.x, 2 * (x * z - w * y) * size.x,
    2 * (x * y - w * z) * size.y, (1 - 2 * (x * x + z * z)) * size.y, 2 * (y * z + w * x) * size.y,
    2 * (x * z + w * y) * size.z, 2 * (y * z - w * x) * size.z, (1 - 2 * (x * x + y * y)) * size.z,
    position.x, position.y, position.z
  ])
}

export function transformDirection({ cells: m }: Matrix, { x, y, z }: Vector): Vector {
  return vector(m[0] * x + m[3] * y + m[6] * z, m[1] * x + m[4] * y + m[7] * z, m[2] * x + m[5] * y + m[8] * z)
}

export const transformPoint = (matrix: Matrix, point: Vector): Vector =>
  add(transformDirection(matrix, point), matrix.position)

/** The map `inner`, then `outer`. */
export function multiply(outer: Matrix, inner: Matrix): Matrix {
  if (outer === IDENTITY) return inner
  const [a, b] = [outer.cells, inner.cells]
  const cells = b.slice()
  for (let column = 0; column < 12; column += 3) {
    for (let row = 0; row < 3; row++) {
      cells[column + row] =
        a[row] * b[column] + a[row + 3] * b[column + 1] + a[row + 6] * b[column + 2] + (column === 9 ? a[row + 9] : 0)
    }
  }
  return new Matrix(cells)
}

/** The volume that a unit cube gets; negative for a mirror. */
export function determinant({ cells: m }: Matrix): number {
  return m[0] * (m[4] * m[8] - m[5] * m[7]) + m[1] * (m[5] * m[6] - m[3] * m[8]) + m[2] * (m[3] * m[7] - m[4] * m[6])
}

/** The inverse transpose, which carries normals. Its axes are also the rows of the inverse. */
export function forNormals(matrix: Matrix): Matrix {
  const { right, up, forward } = matrix
  const factor = 1 / determinant(matrix)
  return fromAxes(
    scale(cross(up, forward), factor),
    scale(cross(forward, right), factor),
    scale(cross(right, up), factor),
    ZERO
  )
}

/** Undoes a matrix for a direction, given its `forNormals`. */
export const untransformDirection = (normals: Matrix, v: Vector): Vector =>
  vector(dot(normals.right, v), dot(normals.up, v), dot(normals.forward, v))

/** The length of axis 0, 1 or 2. */
export function axisLength({ cells }: Matrix, axis: number): number {
  return Math.sqrt(cells[axis * 3] ** 2 + cells[axis * 3 + 1] ** 2 + cells[axis * 3 + 2] ** 2)
}

export const scaleOf = (matrix: Matrix): Vector =>
  vector(axisLength(matrix, 0), axisLength(matrix, 1), axisLength(matrix, 2))

export function isFiniteMatrix({ cells }: Matrix): boolean {
  let sum = 0
  for (let i = 0; i < cells.length; i++) sum += cells[i]
  return Number.isFinite(sum)
}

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

/** To within the rounding of a few steps of arithmetic. */
export const isSameMatrix = (a: Matrix, b: Matrix): boolean =>
  a.cells.every((value, i) => Math.abs(value - b.cells[i]) < 1e-9)
