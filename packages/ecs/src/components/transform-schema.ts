import type { Codec } from '../codec/codec.js'
import { readFloat } from '../codec/protobuf.js'
import type { Entity } from '../engine/entity.js'
import { createSchema, type ISchema, type QuaternionType, type Vector3Type } from '../schemas/schema.js'
import { describeNumbers } from '../schemas/vectors.js'

/** A pose relative to the parent, in metres. Left-handed: +Y is up and +Z is forward. */
export type TransformType = { position: Vector3Type; rotation: QuaternionType; scale: Vector3Type; parent?: Entity }
export type TransformTypeWithOptionals = Partial<TransformType>

const SIZE = 44

const codec: Codec<TransformType> = {
  write(transform, out, at) {
    // Typed arrays are several times as fast as a DataView, but need an aligned offset, which the engine always gives.
    const first = (at + 3) >> 2
    const { floats } = out
    const { position } = transform
    floats[first] = position.x
    floats[first + 1] = position.y
    floats[first + 2] = position.z
    const { rotation } = transform
    floats[first + 3] = rotation.x
    floats[first + 4] = rotation.y
    floats[first + 5] = rotation.z
    floats[first + 6] = rotation.w
    const { scale } = transform
    floats[first + 7] = scale.x
    floats[first + 8] = scale.y
    floats[first + 9] = scale.z
    out.words[first + 10] = transform.parent!
    if (at & 3) out.bytes.copyWithin(at, first << 2, (first << 2) + SIZE)
    return at + SIZE
  },
  read: (input) => ({
    position: { x: readFloat(input), y: readFloat(input), z: readFloat(input) },
    rotation: { x: readFloat(input), y: readFloat(input), z: readFloat(input), w: readFloat(input) },
    scale: { x: readFloat(input), y: readFloat(input), z: readFloat(input) },
    parent: input.view.getUint32((input.at += 4) - 4, true) as Entity
  })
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
