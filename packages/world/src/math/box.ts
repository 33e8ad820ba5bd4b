import type { Matrix } from './matrix.js'
import { lerp, type Vector, vector } from './vector.js'

/** The lowest and the highest corner of an axis-aligned box. */
export interface Extents {
  /** The corner with the lowest x, y and z. */
  readonly min: Vector
  /** The corner with the highest x, y and z. */
  readonly max: Vector
}

/** The same as six numbers in that order, for the reason that `Matrix` gives. */
export type Box = readonly number[]

export const toExtents = (box: Box): Extents => ({
  min: vector(box[0], box[1], box[2]),
  max: vector(box[3], box[4], box[5])
})
export const centerOf = ({ min, max }: Extents): Vector => lerp(min, max, 0.5)

export const centeredBox = ({ x, y, z }: Vector): Box => [-x, -y, -z, x, y, z]
export const pointBox = ({ x, y, z }: Vector): Box => [x, y, z, x, y, z]
export const padded = (box: Box, margin: number): Box =>
  box.map((value, i) => (i < 3 ? value - margin : value + margin))

/** Round a box's whole way as it moves by an offset. */
export function swept(box: Box, { x, y, z }: Vector): Box {
  return [
    box[0] + Math.min(x, 0),
    box[1] + Math.min(y, 0),
    box[2] + Math.min(z, 0),
    box[3] + Math.max(x, 0),
    box[4] + Math.max(y, 0),
    box[5] + Math.max(z, 0)
  ]
}

export const union = (a: Box, b: Box): Box =>
  a.map((value, i) => (i < 3 ? Math.min(value, b[i]) : Math.max(value, b[i])))

/** The offsets by which `moving` could be shifted so as to overlap `still`. */
export const touchingOffsets = (still: Box, moving: Box): Box => still.map((value, i) => value - moving[(i + 3) % 6])

export function overlaps(a: Box, b: Box): boolean {
  return a[0] <= b[3] && a[3] >= b[0] && a[2] <= b[5] && a[5] >= b[2] && a[1] <= b[4] && a[4] >= b[1]
}

export function nearestPoint(box: Box, { x, y, z }: Vector): Vector {
  const clamp = (value: number, axis: number): number => Math.min(Math.max(value, box[axis]), box[axis + 3])
  return vector(clamp(x, 0), clamp(y, 1), clamp(z, 2))
}

/** The box round a transformed one. */
export function transformBox({ cells }: Matrix, box: Box): Box {
  const result = [cells[9], cells[10], cells[11], cells[9], cells[10], cells[11]]
  for (let axis = 0; axis < 3; axis++) {
    for (let row = 0; row < 3; row++) {
      const low = cells[axis * 3 + row] * box[axis]
      const high = cells[axis * 3 + row] * box[axis + 3]
      result[row] += low < high ? low : high
      result[row + 3] += low < high ? high : low
    }
  }
  return result
}

/** `points` holds x, y and z for each. */
export function boxOfPoints(points: ArrayLike<number>): Box {
  const box = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity]
  for (let i = 0; i < points.length; i++) {
    box[i % 3] = Math.min(box[i % 3], points[i])
    box[(i % 3) + 3] = Math.max(box[(i % 3) + 3], points[i])
  }
  return box
}

/** How many times `direction` from `origin` the ray first is in the box, or `undefined` if not within `limit`. */
export function rayEntry(box: Box, origin: Vector, direction: Vector, limit: number): number | undefined {
  const from = [origin.x, origin.y, origin.z]
  const along = [direction.x, direction.y, direction.z]
  let entry = 0
  for (let axis = 0; axis < 3; axis++) {
    const low = box[axis] - from[axis]
    const high = box[axis + 3] - from[axis]
    if (along[axis] === 0) {
      if (low > 0 || high < 0) return
      continue
    }
    entry = Math.max(entry, Math.min(low / along[axis], high / along[axis]))
    limit = Math.min(limit, Math.max(low / along[axis], high / along[axis]))
  }
  return entry <= limit ? entry : undefined
}
