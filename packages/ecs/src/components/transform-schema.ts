import type { Codec, Output } from '../codec/codec.js'
import { readFloat } from '../codec/protobuf.js'
import type { Entity } from '../engine/entity.js'
import { createSchema, type ISchema, type QuaternionType, type Vector3Type } from '../schemas/schema.js'
import { describeNumbers } from '../schemas/vectors.js'

/** A pose relative to the parent, in metres. Left-handed: +Y is up and +Z is forward. */
export type TransformType = { position: Vector3Type; rotation: QuaternionType; scale: Vector3Type; parent?: Entity }
export type TransformTypeWithOptionals = Partial<TransformType>

const SIZE = 44

/** Typed arrays are several times as fast as a DataView, and a comparison is needed only until a difference is found. */
function overwrite(transform: TransformType, out: Output, word: number): boolean {
  const { floats, words } = out
  const { position, rotation, scale } = transform
  // Fails before any write if a part is missing.
  if (!position || !rotation || !scale) throw new Error('it is missing')
  const x = words[word]
  const y = words[word + 1]
  const z = words[word + 2]
  floats[word] = position.x
  floats[word + 1] = position.y
  floats[word + 2] = position.z
  const moved = x !== words[word] || y !== words[word + 1] || z !== words[word + 2]
  const rest = moved
    ? undefined
    : [
        words[word + 3],
        words[word + 4],
        words[word + 5],
        words[word + 6],
        words[word + 7],
        words[word + 8],
        words[word + 9],
        words[word + 10]
      ]
  floats[word + 3] = rotation.x
  floats[word + 4] = rotation.y
  floats[word + 5] = rotation.z
  floats[word + 6] = rotation.w
  floats[word + 7] = scale.x
  floats[word + 8] = scale.y
  floats[word + 9] = scale.z
  words[word + 10] = transform.parent!
  if (!rest) return true
  for (let i = 0; i < 8; i++) if (rest[i] !== words[word + 3 + i]) return true
  return false
}

const codec: Codec<TransformType> = {
  overwrite,
  write(transform, out, at) {
    // One at a time, so that a missing part is the last field read.
    if (!transform.position || !transform.rotation || !transform.scale) throw new Error('it is missing')
    const word = (at + 3) >> 2
    overwrite(transform, out, word)
    if (at & 3) out.bytes.copyWithin(at, word << 2, (word << 2) + SIZE)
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
