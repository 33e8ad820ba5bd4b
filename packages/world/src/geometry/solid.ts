/**
 * A shape under a world transform, and the exact tests between two of them.
 *
 * Rapier computes in 32-bit floats, which are a metre apart at 10,000 km. So poses stay here as doubles, and Rapier is
 * only ever given one solid's offset from the other.
 */
import RAPIER from '@dimforge/rapier3d-deterministic-compat'
import { type Box, overlaps, padded, rayEntry, transformBox } from '../math/box.js'
import {
  axisLength,
  determinant,
  forNormals,
  fromAxes,
  IDENTITY,
  type Matrix,
  rotationOfAxes,
  transformDirection,
  untransformDirection
} from '../math/matrix.js'
import { NO_ROTATION, rotate, type Rotation } from '../math/rotation.js'
import {
  add,
  addScaled,
  cross,
  dot,
  length,
  normalize,
  scale,
  subtract,
  type Vector,
  vector,
  ZERO
} from '../math/vector.js'
import { retain, type RetainedShape, type Shape } from './shapes.js'

/** What stands in for a scale of zero along one axis, in metres. */
const THINNEST = 1e-5
/** Beyond these, 32-bit arithmetic overflows or loses the shape. */
const LARGEST = 1e9
const LEAST_VOLUME = 1e-13
/** A ray is started this far before the shape's box, in the shape's own units. */
const RUN_UP = 0.01

export interface Touch {
  /** Along a ray in metres, along a sweep as a share of it, and for an overlap its depth. */
  readonly at: number
  /** Of length 1, pointing out of the solid that was touched. */
  readonly normal: Vector
}

/** A matrix that a solid can have, or nothing if the transform leaves it no surface. A flat one is made very thin. */
export function solidMatrix(matrix: Matrix): Matrix | undefined {
  const [x, y, z] = [axisLength(matrix, 0), axisLength(matrix, 1), axisLength(matrix, 2)]
  if (!(Math.max(x, y, z) < LARGEST)) return
  if (Math.min(x, y, z) < THINNEST) {
    const { right, up, forward, position } = matrix
    const thin = (a: Vector, b: Vector): Vector => scale(normalize(cross(a, b)), THINNEST)
    if (x < THINNEST) matrix = fromAxes(thin(up, forward), up, forward, position)
    else if (y < THINNEST) matrix = fromAxes(right, thin(forward, right), forward, position)
    else matrix = fromAxes(right, up, thin(right, up), position)
  }
  return Math.abs(determinant(matrix)) > LEAST_VOLUME ? matrix : undefined
}

export class Solid {
  matrix = IDENTITY
  box: Box
  private normals: Matrix | undefined
  private rigid: { shape: RAPIER.Shape; rotation: Rotation } | undefined
  /** A hull or mesh built for one scale and shear, which outlasts moves and turns. */
  private built: { shape: RetainedShape; distortion: number[] } | undefined

  constructor(readonly shape: Shape) {
    this.box = shape.box
  }

  /** `matrix` comes from `solidMatrix`. */
  moveTo(matrix: Matrix): this {
    this.matrix = matrix
    this.box = transformBox(matrix, this.shape.box)
    this.normals = this.rigid = undefined
    return this
  }

  release(): void {
    this.built?.shape.release()
    this.built = this.rigid = undefined
  }

  /** A point of the scene in the shape's own space. */
  toOwnSpace(point: Vector): Vector {
    return untransformDirection((this.normals ??= forNormals(this.matrix)), subtract(point, this.matrix.position))
  }

  /** `direction` has length 1. */
  castRay(origin: Vector, direction: Vector, maxDistance: number): Touch | undefined {
    const { shape } = this
    const from = this.toOwnSpace(origin)
    const stride = untransformDirection(this.normals!, direction)
    const unitsPerMetre = length(stride)
    const heading = scale(stride, 1 / unitsPerMetre)
    const skipped = rayEntry(padded(shape.box, RUN_UP), from, heading, maxDistance * unitsPerMetre)
    if (skipped === undefined) return

    const ray = new RAPIER.Ray(addScaled(from, heading, skipped), heading)
    const hit = shape.own().castRayAndGetNormal(ray, ZERO, NO_ROTATION, LARGEST, true)
    if (!hit || (hit.timeOfImpact === 0 && shape.isConvex)) return
    const at = (skipped + hit.timeOfImpact) / unitsPerMetre
    const normal = normalize(transformDirection(this.normals!, hit.normal), scale(direction, -1))
    return at <= maxDistance * (1 + 1e-6)
      ? { at, normal: dot(normal, direction) > 0 ? scale(normal, -1) : normal }
      : undefined
  }

  overlaps(other: Solid): boolean {
    if (!overlaps(this.box, other.box)) return false
    const [a, b] = [this.asRigid(), other.asRigid()]
    return a.shape.intersectsShape(ZERO, a.rotation, b.shape, this.offsetOf(other), b.rotation)
  }

  /** How deep `other` is in this solid. */
  penetration(other: Solid): Touch | undefined {
    const [a, b] = [this.asRigid(), other.asRigid()]
    const contact = a.shape.contactShape(ZERO, a.rotation, b.shape, this.offsetOf(other), b.rotation, 0)
    return contact && contact.distance < 0 ? { at: -contact.distance, normal: contact.normal1 } : undefined
  }

  /** Where `other` first comes within `gap` of this solid, as it goes from `start` (an offset from where it is) by `path`. */
  sweep(other: Solid, start: Vector, path: Vector, gap = 0): Touch | undefined {
    const [a, b] = [this.asRigid(), other.asRigid()]
    const hit = a.shape.castShape(
      ZERO,
      a.rotation,
      ZERO,
      b.shape,
      add(this.offsetOf(other), start),
      b.rotation,
      path,
      gap,
      1,
      false
    )
    return hit ? { at: hit.time_of_impact, normal: rotate(hit.normal1, a.rotation) } : undefined
  }

  private offsetOf(other: Solid): Vector {
    return subtract(other.matrix.position, this.matrix.position)
  }

  /** Rapier knows no scale, so the matrix is split into a rotation and a distortion that goes into the shape. */
  private asRigid(): { shape: RAPIER.Shape; rotation: Rotation } {
    if (this.rigid) return this.rigid
    const { right, up, forward } = this.matrix
    const x = normalize(right)
    const z = normalize(cross(right, up))
    const y = cross(z, x)
    const distortion = [dot(x, right), dot(y, up), dot(z, forward), dot(x, up), dot(x, forward), dot(y, forward)]
    const [width, height, depth, ...shear] = distortion
    const tolerance = 1e-5 * Math.max(width, height, Math.abs(depth))
    const isPlain = shear.every((value) => Math.abs(value) < tolerance) && (depth > 0 || this.shape.isConvex)
    const plain = isPlain && this.shape.stretched(vector(width, height, Math.abs(depth)))
    return (this.rigid = { shape: plain || this.distorted(distortion, tolerance), rotation: rotationOfAxes(x, y, z) })
  }

  private distorted(distortion: number[], tolerance: number): RAPIER.Shape {
    if (this.built?.distortion.every((value, i) => Math.abs(value - distortion[i]) < tolerance)) return this.built.shape
    this.release()
    const [xx, yy, zz, xy, xz, yz] = distortion
    const { indices } = this.shape
    const source = this.shape.points()
    const points = new Float32Array(source.length)
    for (let i = 0; i < source.length; i += 3) {
      points[i] = xx * source[i] + xy * source[i + 1] + xz * source[i + 2]
      points[i + 1] = yy * source[i + 1] + yz * source[i + 2]
      points[i + 2] = zz * source[i + 2]
    }
    this.built = { shape: retain(indices ? new RAPIER.TriMesh(points, indices) : hullOf(points)), distortion }
    return this.built.shape
  }
}

function hullOf(points: Float32Array): RAPIER.Shape {
  const hull = new RAPIER.ConvexPolyhedron(points)
  const raw = hull.intoRaw()
  if (raw) return Object.assign(hull, { intoRaw: () => raw })
  // Points in one plane have no hull. A fan of triangles covers the same ground.
  const fan = Array.from({ length: points.length / 3 - 2 }, (_, i) => [0, i + 1, i + 2])
  return new RAPIER.TriMesh(points, Uint32Array.from(fan.flat()))
}
