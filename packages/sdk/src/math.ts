// By file, because a scene's import of the package itself leads here.
import type { Vector3 } from '@dcl/ecs-math/dist/index.js'

export * from '@dcl/ecs-math/dist/index.js'
export * from '@dcl/ecs-math/dist/Matrix.js'
export * from '@dcl/ecs-math/dist/Plane.js'
export { Quaternion } from './quaternion.js'

export type ReadOnlyVector3 = Vector3.ReadonlyVector3
