/** The types that `DeepReadonly` leaves as they are. */
export type ReadonlyPrimitive = number | string | boolean
/** A map that cannot be changed, nor can its values. */
export type DeepReadonlyMap<K, V> = ReadonlyMap<K, DeepReadonly<V>>
/** A set that cannot be changed, nor can its members. */
export type DeepReadonlySet<T> = ReadonlySet<DeepReadonly<T>>
/** An object whose fields are read-only at every depth. */
export type DeepReadonlyObject<T> = { readonly [K in keyof T]: DeepReadonly<T[K]> }

/** A type that is read-only at every depth, as a component's `get` returns it. */
export type DeepReadonly<T> = T extends ReadonlyPrimitive
  ? T
  : T extends Array<infer Item>
    ? ReadonlyArray<DeepReadonly<Item>>
    : T extends Map<infer Key, infer Value>
      ? DeepReadonlyMap<Key, Value>
      : T extends Set<infer Member>
        ? DeepReadonlySet<Member>
        : DeepReadonlyObject<T>

/** A frozen shallow copy. Nested objects are shared with the original, and only their types are read-only. */
export function deepReadonly<T>(value: T): DeepReadonly<T> {
  if (typeof value !== 'object' || value === null) return value as DeepReadonly<T>
  return Object.freeze(Array.isArray(value) ? value.slice() : { ...value }) as DeepReadonly<T>
}

/** The official typings use `any` in a few places, and scenes that compile against them rely on it. */
// oxlint-disable-next-line typescript/no-explicit-any
export type Untyped = any
