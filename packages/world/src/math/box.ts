import { type Matrix, transformPoint } from './matrix.js'
import { add, lerp, scale, subtract, type Vector, vector } from './vector.js'

/** An axis-aligned box. */
export interface Box {
  readonly min: Vector
  readonly max: Vector
}

export const boxAround = (center: Vector, half: Vector): Box => ({
  min: subtract(center, half),
  max: add(center, half)
})
export const pointBox = (point: Vector): Box => ({ min: point, max: point })
export const centerOf = ({ min, max }: Box): Vector => lerp(min, max, 0.5)
export const shifted = ({ min, max }: Box, by: Vector): Box => ({ min: add(min, by), max: add(max, by) })

export function union(a: Box, b: Box): Box {
  return {
    min: vector(Math.min(a.min.x, b.min.x), Math.min(a.min.y, b.min.y), Math.min(a.min.z, b.min.z)),
    max: vector(Math.max(a.max.x, b.max.x), Math.max(a.max.y, b.max.y), Math.max(a.max.z, b.max.z))
  }
}

export function overlaps(a: Box, b: Box): boolean {
  return (
    a.min.x <= b.max.x &&
    a.max.x >= b.min.x &&
    a.min.y <= b.max.y &&
    a.max.y >= b.min.y &&
    a.min.z <= b.max.z &&
    a.max.z >= b.min.z
  )
}

export function nearestPoint({ min, max }: Box, { x, y, z }: Vector): Vector {
  return vector(
    Math.min(Math.max(x, min.x), max.x),
    Math.min(Math.max(y, min.y), max.y),
    Math.min(Math.max(z, min.z), max.z)
  )
}

/** The box round a transformed one. */
export function transformBox(matrix: Matrix, box: Box): Box {
  const { right, up, forward } = matrix
  const half = scale(subtract(box.max, box.min), 0.5)
  const reach = (a: number, b: number, c: number): number =>
    Math.abs(a) * half.x + Math.abs(b) * half.y + Math.abs(c) * half.z
  const extent = vector(
    reach(right.x, up.x, forward.x),
    reach(right.y, up.y, forward.y),
    reach(right.z, up.z, forward.z)
  )
  return boxAround(transformPoint(matrix, centerOf(box)), extent)
}

/** `points` holds x, y and z for each. */
export function boxOfPoints(points: ArrayLike<number>): Box {
  const min = [Infinity, Infinity, Infinity]
  const max = [-Infinity, -Infinity, -Infinity]
  for (let i = 0; i < points.length; i++) {
    min[i % 3] = Math.min(min[i % 3], points[i])
    max[i % 3] = Math.max(max[i % 3], points[i])
  }
  return { min: vector(min[0], min[1], min[2]), max: vector(max[0], max[1], max[2]) }
}

const AXES = ['x', 'y', 'z'] as const

/** How many times `direction` from `origin` the ray first is in the box, or `undefined` if not within `limit`. */
export function rayEntry({ min, max }: Box, origin: Vector, direction: Vector, limit: number): number | undefined {
  let entry = 0
  for (const axis of AXES) {
    if (direction[axis] === 0) {
      if (origin[axis] < min[axis] || origin[axis] > max[axis]) return
      continue
    }
    const a = (min[axis] - origin[axis]) / direction[axis]
    const b = (max[axis] - origin[axis]) / direction[axis]
    entry = Math.max(entry, Math.min(a, b))
    limit = Math.min(limit, Math.max(a, b))
  }
  return entry <= limit ? entry : undefined
}
