import { storeOf } from '../engine/definitions.js'
import type { Entity } from '../engine/entity.js'
import { rotateVectorByQuaternion } from '../helpers/vectors.js'
import { worldRotation } from '../helpers/world-pose.js'
import type { Vector3Type } from '../schemas/schema.js'
import { type Lww, type LwwHost, withHelpers } from './definer.js'
import { transformSchema, type TransformType, type TransformTypeWithOptionals } from './transform-schema.js'

/** The type of `Transform`, without its helpers. */
export type TransformComponent = Lww<TransformType>

/** The type of `Transform`. */
export interface TransformComponentExtended extends TransformComponent {
  /**
   * Places an entity. What is left out is the origin, no rotation, a scale of 1 and no parent. Throws if the entity has
   * a Transform already.
   */
  create(entity: Entity, value?: TransformTypeWithOptionals): TransformType
  /**
   * Places an entity anew. What is left out goes back to its default, the parent too, so use `getMutable` to change one
   * part.
   */
  createOrReplace(entity: Entity, value?: TransformTypeWithOptionals): TransformType
  /** Turns a direction by the entity's world rotation. Position and scale play no part. */
  localToWorldDirection(entity: Entity, localDirection: Vector3Type): Vector3Type
}

/** Returns `Transform` for the given engine, and defines it there if need be. */
export const Transform = /* @__PURE__ */ withHelpers<LwwHost, TransformComponent, TransformComponentExtended>(
  (engine) => engine.defineComponentFromSchema('core::Transform', transformSchema),
  (component) => ({
    localToWorldDirection: (entity, direction) =>
      rotateVectorByQuaternion(direction, worldRotation(storeOf(component), entity))
  })
)
