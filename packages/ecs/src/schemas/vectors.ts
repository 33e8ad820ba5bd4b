/** Three or four 32-bit floats. The default is all zero, `w` and `a` included. */
import type { Codec } from '../codec/codec.js'
import { readFloat } from '../codec/protobuf.js'
import {
  type Color3Type,
  type Color4Type,
  createSchema,
  type ISchema,
  type JsonMap,
  type QuaternionType,
  type Vector3Type
} from './schema.js'

/** Describes an object whose fields, one for each letter of `names`, are numbers. */
export function describeNumbers(names: string): { type: 'object'; properties: JsonMap } {
  return { type: 'object', properties: Object.fromEntries([...names].map((name) => [name, { type: 'number' }])) }
}

function floats<T>(
  serializationType: 'vector3' | 'quaternion' | 'color3' | 'color4',
  names: string,
  create: () => T,
  { write, read }: Codec<T>
): ISchema<T> {
  const layout = { floats: Object.keys(create() as object).join('') }
  const codec: Codec<T> = { write: (value, out, at) => write(value ?? create(), out, at), read, layout }
  return createSchema({ ...describeNumbers(names), serializationType }, create, codec)
}

function writeXyz(value: Vector3Type, view: DataView, at: number): number {
  view.setFloat32(at, value.x, true)
  view.setFloat32(at + 4, value.y, true)
  view.setFloat32(at + 8, value.z, true)
  return at + 12
}

function writeRgb(value: Color3Type, view: DataView, at: number): number {
  view.setFloat32(at, value.r, true)
  view.setFloat32(at + 4, value.g, true)
  view.setFloat32(at + 8, value.b, true)
  return at + 12
}

// The description lists a `w`, as the official one does: composites store it.
/** Describes `{ x, y, z }`, as three 32-bit numbers that start at 0. */
export const vector3Schema = /* @__PURE__ */ floats<Vector3Type>('vector3', 'xyzw', () => ({ x: 0, y: 0, z: 0 }), {
  write: (value, out, at) => writeXyz(value, out.view, at),
  read: (input) => ({ x: readFloat(input), y: readFloat(input), z: readFloat(input) })
})

/**
 * Describes a rotation, as four 32-bit numbers. All start at 0, `w` too, so give `Quaternion.Identity()` as a default.
 */
export const quaternionSchema = /* @__PURE__ */ floats<QuaternionType>(
  'quaternion',
  'xyzw',
  () => ({ x: 0, y: 0, z: 0, w: 0 }),
  {
    write(value, { view }, at) {
      view.setFloat32(writeXyz(value, view, at), value.w, true)
      return at + 16
    },
    read: (input) => ({ x: readFloat(input), y: readFloat(input), z: readFloat(input), w: readFloat(input) })
  }
)

/** Describes `{ r, g, b }`, as three 32-bit numbers. It starts as black. */
export const color3Schema = /* @__PURE__ */ floats<Color3Type>('color3', 'rgb', () => ({ r: 0, g: 0, b: 0 }), {
  write: (value, out, at) => writeRgb(value, out.view, at),
  read: (input) => ({ r: readFloat(input), g: readFloat(input), b: readFloat(input) })
})

/** Describes `{ r, g, b, a }`, as four 32-bit numbers. All start at 0, which is fully transparent. */
export const color4Schema = /* @__PURE__ */ floats<Color4Type>('color4', 'rgba', () => ({ r: 0, g: 0, b: 0, a: 0 }), {
  write(value, { view }, at) {
    view.setFloat32(writeRgb(value, view, at), value.a, true)
    return at + 16
  },
  read: (input) => ({ r: readFloat(input), g: readFloat(input), b: readFloat(input), a: readFloat(input) })
})
