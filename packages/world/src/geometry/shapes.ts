/** Shapes in their own space, before any transform. */
import RAPIER from '@dimforge/rapier3d-deterministic-compat'
import { type Box, boxOfPoints, centeredBox } from '../math/box.js'
import { type Vector, vector } from '../math/vector.js'

let ready: Promise<void> | undefined

/** Loads Rapier, once per process. Nothing else in this folder works before it. */
export function loadGeometry(): Promise<void> {
  return (ready ??= RAPIER.init())
}

export interface Shape {
  readonly box: Box
  /** A ray that starts inside a convex shape leaves it unseen. A mesh is only a surface, seen from both sides. */
  readonly isConvex: boolean
  /** For rays, which are brought into the shape's own space. */
  own(): RAPIER.Shape
  /** The same shape stretched along its axes, if Rapier has an exact form for that. */
  stretched(size: Vector): RAPIER.Shape | undefined
  /** Otherwise it is built from these: a hull, or with `indices` a mesh. */
  points(): Float32Array
  readonly indices?: Uint32Array
}

export interface RetainedShape extends RAPIER.Shape {
  release(): void
}

/**
 * Rapier's shape queries build the shape in WebAssembly and free it again on every call, which for a mesh means its
 * whole search tree. This keeps it until `release`, or until it is collected.
 */
export function retain(shape: RAPIER.Shape): RetainedShape {
  const raw = shape.intoRaw()
  const release = raw.free.bind(raw)
  raw.free = () => {}
  return Object.assign(shape, { intoRaw: () => raw, release })
}

function once<T>(make: () => T): () => T {
  let made: T | undefined
  return () => (made ??= make())
}

const SIDES = 64
const alike = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-5 * Math.max(a, b)

function ring(radius: number, y: number, sides = SIDES): number[] {
  const angles = Array.from({ length: sides }, (_, i) => (i / sides) * 2 * Math.PI)
  return angles.flatMap((angle) => [radius * Math.cos(angle), y, radius * Math.sin(angle)])
}

function cuboid(half: Vector): Shape {
  const corners = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((i) => [
    i & 1 ? half.x : -half.x,
    i & 2 ? half.y : -half.y,
    i & 4 ? half.z : -half.z
  ])
  return {
    box: centeredBox(half),
    isConvex: true,
    own: () => new RAPIER.Cuboid(half.x, half.y, half.z),
    stretched: (size) => new RAPIER.Cuboid(half.x * size.x, half.y * size.y, half.z * size.z),
    points: () => Float32Array.from(corners)
  }
}

export const BOX = cuboid(vector(0.5, 0.5, 0.5))
export const PLANE = cuboid(vector(0.5, 0.5, 1e-5))

export const SPHERE: Shape = {
  box: BOX.box,
  isConvex: true,
  own: () => new RAPIER.Ball(0.5),
  stretched: ({ x, y, z }) => (alike(x, y) && alike(x, z) ? new RAPIER.Ball(x / 2) : undefined),
  points: once(() => {
    const latitudes = Array.from({ length: 15 }, (_, i) => ((i - 7) / 16) * Math.PI)
    const rings = latitudes.flatMap((angle) => ring(Math.cos(angle) / 2, Math.sin(angle) / 2, 32))
    return Float32Array.from([0, 0.5, 0, 0, -0.5, 0, ...rings])
  })
}

/** Of height 1 along Y. With unequal radii it is a cone, whole or cut. */
export function cylinder(radiusBottom: number, radiusTop: number): Shape {
  const widest = Math.max(radiusBottom, radiusTop)
  const points = once(() => Float32Array.from([...ring(radiusBottom, -0.5), ...ring(radiusTop, 0.5)]))
  const isRound = radiusBottom === radiusTop
  return {
    box: centeredBox(vector(widest, 0.5, widest)),
    isConvex: true,
    own: once(() => (isRound ? new RAPIER.Cylinder(0.5, widest) : retain(new RAPIER.ConvexPolyhedron(points())))),
    stretched: ({ x, y, z }) => (isRound && alike(x, z) ? new RAPIER.Cylinder(y / 2, widest * x) : undefined),
    points
  }
}

/** Upright, and never scaled. */
export function capsule(height: number, radius: number): Shape {
  const own = (): RAPIER.Shape => new RAPIER.Capsule(height / 2 - radius, radius)
  const box = centeredBox(vector(radius, height / 2, radius))
  return {
    box,
    isConvex: true,
    own,
    stretched: own,
    points: () => Float32Array.from([...ring(radius, -height / 2), ...ring(radius, height / 2)])
  }
}

/** `indices` must be in range, and name at least one triangle. */
export function mesh(points: Float32Array, indices: Uint32Array): Shape {
  const own = once(() => retain(new RAPIER.TriMesh(points, indices)))
  return {
    box: boxOfPoints(points),
    isConvex: false,
    own,
    stretched: ({ x, y, z }) => (alike(x, 1) && alike(y, 1) && alike(z, 1) ? own() : undefined),
    points: () => points,
    indices
  }
}
