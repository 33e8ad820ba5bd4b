// By file, because a scene's import of the package itself leads here.
import type { Vector3 } from '@dcl/ecs-math/dist/index.js'

export * from '@dcl/ecs-math/dist/index.js'
export * from '@dcl/ecs-math/dist/Matrix.js'
export * from '@dcl/ecs-math/dist/Plane.js'
export { Quaternion } from './quaternion.js'

/** A vector whose fields cannot be set. It is another name for `Vector3.ReadonlyVector3`. */
export type ReadOnlyVector3 = Vector3.ReadonlyVector3

// The library has no comments on these namespaces, so these declarations merge some in.

declare module '@dcl/ecs-math/dist/Vector3.js' {
  /**
   * Holds the functions that make and combine points and directions, which are plain `{ x, y, z }` objects in metres.
   * +Y is up and +Z is forward. Write `Vector3.add(a, b)`, since a vector has no methods.
   */
  namespace Vector3 {}
}

declare module '@dcl/ecs-math/dist/Color3.js' {
  /** Holds the functions that make and mix colours, which are plain `{ r, g, b }` objects with channels from 0 to 1. */
  namespace Color3 {}
}

declare module '@dcl/ecs-math/dist/Color4.js' {
  /** Holds the functions that make and mix `{ r, g, b, a }` colours. Channels go from 0 to 1, and an `a` of 1 is opaque. */
  namespace Color4 {}
}
