import type { Codec, Output } from '../codec/codec.js'
import type { Entity } from '../engine/entity.js'
import { createSchema, type ISchema, type QuaternionType, type Vector3Type } from '../schemas/schema.js'
import { describeNumbers } from '../schemas/vectors.js'

/** A pose relative to the parent, in metres. Left-handed: +Y is up and +Z is forward. */
export type TransformType = {
  /** Where the entity is, in metres from its parent's origin. A parcel is 16 m a side. */
  position: Vector3Type
  /** How it is turned within its parent. Make one from angles with `Quaternion.fromEulerDegrees`. */
  rotation: QuaternionType
  /** Multiplies its size along each of its own axes, and that of its children and colliders. */
  scale: Vector3Type
  /**
   * The entity that it moves, turns and scales with. 0 is the scene's root. Removing the parent does not remove this
   * entity.
   */
  parent?: Entity
}
/** What `Transform.create` takes: a Transform of which any part may be left out. */
export type TransformTypeWithOptionals = Partial<TransformType>

export const TRANSFORM_SIZE = 44

/** Writes all but the position over an earlier value at index `word`, and returns whether any byte changed. */
export function overwriteBeyondPosition(transform: TransformType, out: Output, word: number): boolean {
  const floats = out.floats
  const words = out.words
  const rotation = transform.rotation
  const scale = transform.scale
  const x = words[word + 3]
  const y = words[word + 4]
  const z = words[word + 5]
  const w = words[word + 6]
  const width = words[word + 7]
  const height = words[word + 8]
  const depth = words[word + 9]
  const parent = words[word + 10]
  floats[word + 3] = rotation.x
  floats[word + 4] = rotation.y
  floats[word + 5] = rotation.z
  floats[word + 6] = rotation.w
  floats[word + 7] = scale.x
  floats[word + 8] = scale.y
  floats[word + 9] = scale.z
  words[word + 10] = transform.parent!
  return (
    x !== words[word + 3] ||
    y !== words[word + 4] ||
    z !== words[word + 5] ||
    w !== words[word + 6] ||
    width !== words[word + 7] ||
    height !== words[word + 8] ||
    depth !== words[word + 9] ||
    parent !== words[word + 10]
  )
}

const codec: Codec<TransformType> = {
  // Typed arrays are several times as fast as a DataView.
  write(transform, out, at) {
    // One at a time, so that a missing part is the last field read.
    if (!transform.position || !transform.rotation || !transform.scale) throw new Error('it is missing')
    const word = (at + 3) >> 2
    const floats = out.floats
    const position = transform.position
    floats[word] = position.x
    floats[word + 1] = position.y
    floats[word + 2] = position.z
    const rotation = transform.rotation
    floats[word + 3] = rotation.x
    floats[word + 4] = rotation.y
    floats[word + 5] = rotation.z
    floats[word + 6] = rotation.w
    const scale = transform.scale
    floats[word + 7] = scale.x
    floats[word + 8] = scale.y
    floats[word + 9] = scale.z
    out.words[word + 10] = transform.parent!
    if (at & 3) out.bytes.copyWithin(at, word << 2, (word << 2) + TRANSFORM_SIZE)
    return at + TRANSFORM_SIZE
  },
  read(input) {
    const view = input.view
    const at = input.at
    input.at = at + TRANSFORM_SIZE
    return {
      position: { x: view.getFloat32(at, true), y: view.getFloat32(at + 4, true), z: view.getFloat32(at + 8, true) },
      rotation: {
        x: view.getFloat32(at + 12, true),
        y: view.getFloat32(at + 16, true),
        z: view.getFloat32(at + 20, true),
        w: view.getFloat32(at + 24, true)
      },
      scale: {
        x: view.getFloat32(at + 28, true),
        y: view.getFloat32(at + 32, true),
        z: view.getFloat32(at + 36, true)
      },
      parent: view.getUint32(at + 40, true) as Entity
    }
  }
}

function complete(given: TransformTypeWithOptionals = {}): TransformType {
  return {
    position: given.position ?? { x: 0, y: 0, z: 0 },
    rotation: given.rotation ?? { x: 0, y: 0, z: 0, w: 1 },
    scale: given.scale ?? { x: 1, y: 1, z: 1 },
    parent: given.parent ?? (0 as Entity)
  }
}

function createTransformSchema(): ISchema<TransformType> {
  const properties = {
    position: describeNumbers('xyz'),
    scale: describeNumbers('xyz'),
    rotation: describeNumbers('xyzw'),
    parent: { type: 'integer' }
  }
  const schema = createSchema({ type: 'object', properties, serializationType: 'transform' }, () => complete(), codec)
  schema.extend = complete as ISchema<TransformType>['extend']
  return schema
}

export const transformSchema = /* @__PURE__ */ createTransformSchema()
