/** Schemas made of other schemas. */
import { type Codec, tooShort } from '../codec/codec.js'
import { compile } from '../codec/compile.js'
import { retainShapes } from '../engine/shapes.js'
import { compileWriter } from './compiled.js'
import { codecOf, createSchema, type ISchema, type JsonMap, type MapResult, type Spec } from './schema.js'

type Fields = Record<string, unknown>

/** Items may take no bytes at all, so a count beyond the bytes left is believable only while it is small. */
const MAX_EMPTY_ITEMS = 1024

/** Describes a list of any length whose items have one schema, as in `Schemas.Array(Schemas.Int)`. It starts empty. */
export function arraySchema<T>(item: ISchema<T>): ISchema<T[]> {
  const items = codecOf(item, 'The argument of Schemas.Array')
  const { write, read } = items
  return createSchema<T[]>({ type: 'array', items: item.jsonSchema, serializationType: 'array' }, () => [], {
    layout: { items },
    write(items, out, at) {
      const count = items == null ? 0 : items.length
      if (typeof count !== 'number') throw new Error('it is not an array')
      out.view.setUint32(at, count, true)
      at += 4
      for (let i = 0; i < count; i++) at = write(items[i], out, at)
      return at
    },
    read(input) {
      const count = input.view.getUint32((input.at += 4) - 4, true)
      if (count > MAX_EMPTY_ITEMS && count > input.end - input.at) throw tooShort()
      const items: T[] = []
      for (let i = 0; i < count; i++) {
        items[i] = read(input)
        if (input.at > input.end) throw tooShort()
      }
      return items
    }
  })
}

/** Describes a value that may be `undefined`, as it is at first. A `null` arrives as `undefined`. */
export function optionalSchema<T>(inner: ISchema<T>): ISchema<T | undefined> {
  const { write, read } = codecOf(inner, 'The argument of Schemas.Optional')
  return createSchema<T | undefined>(
    { type: inner.jsonSchema.type, serializationType: 'optional', optionalJsonSchema: inner.jsonSchema },
    () => undefined,
    {
      write(value, out, at) {
        out.bytes[at] = value == null ? 0 : 1
        return value == null ? at + 1 : write(value, out, at + 1)
      },
      read: (input) => (input.bytes[input.at++] ? read(input) : undefined)
    }
  )
}

function membersOf(spec: Spec): { keys: string[]; codecs: Codec<unknown>[]; properties: JsonMap } {
  const keys = Object.keys(spec)
  const codecs = keys.map((key) => codecOf<unknown>(spec[key], `The field "${key}"`))
  return { keys, codecs, properties: Object.fromEntries(keys.map((key) => [key, spec[key].jsonSchema])) }
}

/** A function that builds an object with these keys, each from its own maker. */
function builder<A>(keys: string[], makers: ((argument: A) => unknown)[]): (argument: A) => Fields {
  const fields = keys.map((key, i) => `${JSON.stringify(key)}:makers[${i}](argument)`)
  // In a literal, that key would set the prototype.
  const compiled =
    !keys.includes('__proto__') && compile<(argument: A) => Fields>(`(argument)=>({${fields}})`, { makers })
  return compiled || ((argument) => Object.fromEntries(keys.map((key, i) => [key, makers[i](argument)])))
}

/** A copy that shares no array or object with the original. An instance of a class keeps its class. */
function deepCopy<T>(original: T): T {
  if (typeof original !== 'object' || original === null) return original
  if (Array.isArray(original)) return original.map(deepCopy) as T
  const prototype: unknown = Object.getPrototypeOf(original)
  // Maps, typed arrays and their like keep their contents outside their fields, and belong to authors' own schemas.
  if (Symbol.iterator in original) return new (original.constructor as new (items: T) => T)(original)
  if (original instanceof Date) return new Date(original) as T
  const copy = Object.create(prototype as object | null) as T
  for (const key of Object.keys(original) as (keyof T)[]) copy[key] = deepCopy(original[key])
  return copy
}

/**
 * Describes an object with fixed fields, each with its own schema. It is not JavaScript's `Map`. `defaultValue` holds
 * what fields start as.
 *
 * @example
 * ```ts
 * import { engine, Schemas } from '@dcl/sdk/ecs'
 *
 * const Item = Schemas.Map({ name: Schemas.String, count: Schemas.Int }, { count: 1 })
 * const Bag = engine.defineComponent('game::Bag', { items: Schemas.Array(Item) })
 * ```
 */
export function mapSchema<T extends Spec>(spec: T, defaultValue?: Partial<MapResult<T>>): ISchema<MapResult<T>> {
  const { keys, codecs, properties } = membersOf(spec)
  const creators = keys.map((key) => () => spec[key].create())
  const mutableDefaults = keys.filter((key) => typeof (defaultValue as Fields | undefined)?.[key] === 'object')
  let retained: unknown
  let build: ((argument: void) => Fields) | undefined
  let read: Codec<Fields>['read'] | undefined
  let write: Codec<Fields>['write'] | undefined

  function create(): Fields {
    retained ??= retainShapes(keys)
    const value = (build ??= builder(keys, creators))()
    if (defaultValue) Object.assign(value, defaultValue)
    // Each entity gets its own, or a change to one entity's list would show in all the others.
    for (let i = 0; i < mutableDefaults.length; i++) value[mutableDefaults[i]] = deepCopy(value[mutableDefaults[i]])
    return value
  }

  const writeEach: Codec<Fields>['write'] = (given, out, at) => {
    const value = given ?? create()
    return keys.reduce((end, key, i) => codecs[i].write(value[key], out, end), at)
  }

  const codec: Codec<Fields> = {
    layout: { fields: keys.map((key, i) => [key, codecs[i]]) },
    write: (value, out, at) => (write ??= codec.write = compileWriter(codec, create) ?? writeEach)(value, out, at),
    read: (input) =>
      (read ??= builder(
        keys,
        codecs.map((each) => each.read)
      ))(input)
  }
  const schema = createSchema<Fields>({ type: 'object', properties, serializationType: 'map' }, create, codec)
  schema.extend = (base) => Object.assign(create(), base)
  return schema as unknown as ISchema<MapResult<T>>
}

export type OneOf<T extends Spec> = {
  [K in keyof T]: { readonly $case: K; readonly value: ReturnType<T[K]['deserialize']> }
}[keyof T]

/**
 * Describes a value that is one of several named kinds, written as `{ $case, value }`. It starts as `{}`, which is none
 * of them.
 *
 * @example
 * ```ts
 * import { engine, Schemas } from '@dcl/sdk/ecs'
 *
 * const Prize = engine.defineComponent('game::Prize', {
 *   reward: Schemas.OneOf({ coins: Schemas.Int, badge: Schemas.String })
 * })
 * Prize.create(engine.addEntity(), { reward: { $case: 'coins', value: 5 } })
 * ```
 */
export function oneOfSchema<T extends Spec>(spec: T): ISchema<OneOf<T>> {
  const { keys, codecs, properties } = membersOf(spec)
  type Choice = { $case?: string; value?: unknown }
  return createSchema<Choice>({ type: 'object', properties, serializationType: 'one-of' }, () => ({}), {
    write(choice, out, at) {
      const name = choice?.$case
      const index = name === undefined ? -1 : keys.indexOf(name)
      if (name !== undefined && index < 0) throw new Error(`${JSON.stringify(name)} is not one of ${keys.join(', ')}`)
      out.bytes[at] = index + 1
      return index < 0 ? at + 1 : codecs[index].write(choice.value, out, at + 1)
    },
    read(input) {
      const number = input.bytes[input.at++]
      if (number > keys.length) throw new Error(`it holds case ${number} of a OneOf that has ${keys.length}`)
      return number ? { $case: keys[number - 1], value: codecs[number - 1].read(input) } : {}
    }
  }) as unknown as ISchema<OneOf<T>>
}
