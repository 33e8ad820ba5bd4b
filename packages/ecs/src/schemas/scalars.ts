/** Schemas of one value. A missing value is written as the official SDK writes it, or as the default where it throws. */
import type { Codec, Output } from '../codec/codec.js'
import { asText, readUtf8, writeUtf8 } from '../codec/utf8.js'
import type { Entity } from '../engine/entity.js'
import { warn } from '../engine/faults.js'
import type { Untyped } from '../engine/readonly.js'
import { EXACT_FLOAT_LIMIT } from './compiled.js'
import { codecOf, createSchema, type ISchema, type JsonSchemaExtended } from './schema.js'

const TWO_TO_32 = 0x100000000

function numeric(
  type: 'integer' | 'number',
  serializationType: JsonSchemaExtended['serializationType'],
  codec: Codec<number>
): ISchema<number> {
  return createSchema({ type, serializationType }, () => 0, codec)
}

function wrapsAround(out: Output, value: number, schema: string): void {
  out.onLoss(`${value} does not fit in Schemas.${schema} and wraps around; use a wider type, such as Schemas.Int64`)
}

/** Describes true or false, in one byte. It starts as false. */
export const booleanSchema: ISchema<boolean> = /* @__PURE__ */ createSchema<boolean>(
  { type: 'boolean', serializationType: 'boolean' },
  () => false,
  {
    write(value, out, at) {
      out.bytes[at] = value ? 1 : 0
      return at + 1
    },
    read: (input) => input.bytes[input.at++] === 1
  }
)

/** Describes a whole number from -128 to 127. One outside that range wraps around when it is sent. */
export const byteSchema = /* @__PURE__ */ numeric('integer', 'int8', {
  write(value, out, at) {
    if (value >= 0x80 || value <= -0x81) wrapsAround(out, value, 'Byte')
    out.bytes[at] = value
    return at + 1
  },
  read: (input) => input.view.getInt8(input.at++)
})

/** Describes a whole number from -32,768 to 32,767. One outside that range wraps around when it is sent. */
export const shortSchema = /* @__PURE__ */ numeric('integer', 'int16', {
  write(value, out, at) {
    if (value >= 0x8000 || value <= -0x8001) wrapsAround(out, value, 'Short')
    out.view.setInt16(at, value, true)
    return at + 2
  },
  read: (input) => input.view.getInt16((input.at += 2) - 2, true)
})

/**
 * Describes a whole number of 32 bits, up to about 2.1 billion either way. `Date.now()` does not fit, so use `Int64`
 * for times.
 */
export const intSchema = /* @__PURE__ */ numeric('integer', 'int32', {
  layout: 'int32',
  write(value, out, at) {
    if (value >= 0x80000000 || value <= -0x80000001) wrapsAround(out, value, 'Int')
    out.view.setInt32(at, value, true)
    return at + 4
  },
  read: (input) => input.view.getInt32((input.at += 4) - 4, true)
})

/**
 * Describes a whole number of 64 bits, such as a time. It is a `number`, and so exact up to 2⁵³. A fraction is an
 * error.
 */
export const int64Schema = /* @__PURE__ */ numeric('integer', 'int64', {
  write(value, out, at) {
    const whole = Number(value ?? 0)
    if (!Number.isInteger(whole)) throw new Error(`${value} is not a whole number; round it, or use Schemas.Double`)
    if (whole >= 2 ** 63 || whole < -(2 ** 63)) out.onLoss(`${value} does not fit in Schemas.Int64; use Schemas.Double`)
    out.view.setUint32(at, whole, true)
    out.view.setInt32(at + 4, Math.floor(whole / TWO_TO_32), true)
    return at + 8
  },
  read(input) {
    const at = (input.at += 8) - 8
    return input.view.getInt32(at + 4, true) * TWO_TO_32 + input.view.getUint32(at, true)
  }
})

/**
 * Describes an entity's id. Ids differ from player to player, so one that is sent to another player may name something
 * else there.
 */
export const entitySchema = /* @__PURE__ */ numeric('integer', 'entity', {
  layout: 'int32',
  write(value, out, at) {
    out.view.setUint32(at, value, true)
    return at + 4
  },
  read: (input) => input.view.getUint32((input.at += 4) - 4, true)
}) as ISchema<Entity>

/**
 * Describes a number of 32 bits, which keeps about seven digits when it is sent. Use `Double` or `Int64` for times and
 * large counts.
 */
export const floatSchema = /* @__PURE__ */ numeric('number', 'float32', {
  layout: 'float32',
  write(value, out, at) {
    if ((value > EXACT_FLOAT_LIMIT || value < -EXACT_FLOAT_LIMIT) && Math.fround(value) !== value) {
      out.onLoss(`${value} is sent as ${Math.fround(value)}, the nearest 32-bit float; use Schemas.Double or Int64`)
    }
    out.view.setFloat32(at, value, true)
    return at + 4
  },
  read: (input) => input.view.getFloat32((input.at += 4) - 4, true)
})

/** Describes a number of 64 bits, which holds any JavaScript number exactly. */
export const doubleSchema = /* @__PURE__ */ numeric('number', 'float64', {
  write(value, out, at) {
    out.view.setFloat64(at, value, true)
    return at + 8
  },
  read: (input) => input.view.getFloat64((input.at += 8) - 8, true)
})

/** Describes text of any length, sent as UTF-8. It starts empty. */
export const stringSchema: ISchema<string> = /* @__PURE__ */ createSchema<string>(
  { type: 'string', serializationType: 'utf8-string' },
  () => '',
  {
    write(value, out, at) {
      const end = writeUtf8(typeof value === 'string' ? value : asText(value, out), out.bytes, at + 4)
      out.view.setUint32(at, end - at - 4, true)
      return end
    },
    read: (input) => readUtf8(input, input.view.getUint32((input.at += 4) - 4, true))
  }
)

type EnumObject = Record<Untyped, Untyped>

function enumSchema<T>(
  base: ISchema,
  kind: 'int' | 'string',
  members: unknown[],
  enumObject: EnumObject,
  fallback: T
): ISchema<T> {
  const json = {
    type: base.jsonSchema.type,
    enum: members,
    default: fallback,
    serializationType: `enum-${kind}`,
    enumObject
  }
  return createSchema(json as JsonSchemaExtended, () => fallback, codecOf<T>(base, 'The enum'))
}

/**
 * Describes a member of a TypeScript enum of numbers, which starts as `defaultValue`. Throws for an enum of strings.
 *
 * @example
 * ```ts
 * import { engine, Schemas } from '@dcl/sdk/ecs'
 *
 * enum Phase {
 *   Waiting,
 *   Playing
 * }
 * const Round = engine.defineComponent('game::Round', {
 *   phase: Schemas.EnumNumber<Phase>(Phase, Phase.Waiting)
 * })
 * ```
 */
export function enumNumberSchema<T>(enumObject: EnumObject, defaultValue: T): ISchema<T> {
  const values = Object.values(enumObject)
  // A TypeScript enum also maps each number back to its name.
  if (
    values.some(
      (value) => typeof value !== 'number' && (typeof value !== 'string' || typeof enumObject[value] !== 'number')
    )
  ) {
    throw new Error('Schemas.EnumNumber needs an enum of numbers. For one of strings, use Schemas.EnumString.')
  }
  const members = values.filter((value) => typeof value === 'number')
  const misfit = members.find((member) => (member | 0) !== member)
  if (misfit !== undefined) {
    warn(`Schemas.EnumNumber sends 32-bit whole numbers, so ${misfit} arrives as ${misfit | 0}. Change that member.`)
  } else if (members.length * 2 !== values.length) {
    warn('The official SDK refuses this Schemas.EnumNumber. Give it a TypeScript enum whose members all differ.')
  }
  return enumSchema(intSchema, 'int', members, enumObject, defaultValue)
}

/**
 * Describes a member of a TypeScript enum of strings, which starts as `defaultValue`. Throws for an enum of numbers.
 */
export function enumStringSchema<T>(enumObject: EnumObject, defaultValue: T): ISchema<T> {
  const members = Object.values(enumObject)
  if (members.some((value) => typeof value !== 'string')) {
    throw new Error('Schemas.EnumString needs an enum of strings. For one of numbers, use Schemas.EnumNumber.')
  }
  return enumSchema(stringSchema, 'string', members, enumObject, defaultValue)
}
