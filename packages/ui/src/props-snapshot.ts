/**
 * Props are made anew on every tick and are nearly always the same, so they are compared with a flat record of the last
 * ones. That allocates nothing, and notices an object that was changed in place.
 */
import type { Untyped } from '@diorama/ecs/internal'

/** Keys and values in turn, where an object's place holds its own snapshot. Or a `Form`, and then that form's values. */
export type Snapshot = unknown[]

/** Objects whose keys need not be listed, which in QuickJS takes several times as long as comparing the fields. */
enum Form {
  Color,
  /** An object of which only `top`, `right`, `bottom` and `left` are read. */
  Sides,
  /** An array that holds no objects. */
  List
}

const PROPS_WITH_SIDES = ['margin', 'padding', 'position']
const isPrimitive = (value: unknown): boolean => Object(value) !== value

/** Handlers are looked up when an event comes, so one function is as good as another. */
const ANY_FUNCTION = /* @__PURE__ */ Symbol('function')

/** Deeper than any prop that is read. It ends the descent into whatever else a scene spreads into its props. */
const MAX_DEPTH = 4

export function snapshotOf(object: Untyped, depth = 0): Snapshot {
  const snapshot: Snapshot = []
  for (const key in object) if (key !== 'children') snapshot.push(key, snapshotOfValue(object[key], depth, key))
  return snapshot
}

function snapshotOfValue(value: Untyped, depth: number, key = ''): unknown {
  if (typeof value === 'function') return ANY_FUNCTION
  if (typeof value !== 'object' || value === null) return value
  if (depth >= MAX_DEPTH) return null
  if (typeof value.r === 'number' && Object.keys(value).length <= 4)
    return [Form.Color, value.r, value.g, value.b, value.a]
  if (PROPS_WITH_SIDES.includes(key)) return [Form.Sides, value.top, value.right, value.bottom, value.left]
  return Array.isArray(value) && value.every(isPrimitive) ? [Form.List, ...value] : snapshotOf(value, depth + 1)
}

function listMatches(list: unknown, snapshot: Snapshot): boolean {
  if (!Array.isArray(list) || list.length !== snapshot.length - 1) return false
  for (let i = 0; i < list.length; i++) if (list[i] !== snapshot[i + 1]) return false
  return true
}

export function matches(object: Untyped, snapshot: Snapshot): boolean {
  const form = snapshot[0]
  if (typeof form === 'number') {
    if (form === Form.List) return listMatches(object, snapshot)
    return form === Form.Color
      ? object.r === snapshot[1] && object.g === snapshot[2] && object.b === snapshot[3] && object.a === snapshot[4]
      : object.top === snapshot[1] &&
          object.right === snapshot[2] &&
          object.bottom === snapshot[3] &&
          object.left === snapshot[4]
  }
  let at = 0
  for (const key in object) {
    if (key !== snapshot[at]) {
      if (key === 'children') continue
      return false
    }
    const value = object[key]
    const seen = snapshot[at + 1]
    at += 2
    if (value === seen) continue
    if (typeof value === 'function') {
      if (seen !== ANY_FUNCTION) return false
    } else if (typeof value !== 'object' || typeof seen !== 'object' || !value || !seen) return false
    else if (!matches(value, seen as Snapshot)) return false
  }
  return at === snapshot.length
}

/** Takes a snapshot of the values of a compiled element, which need no keys. */
export const snapshotOfValues = (values: unknown[]): Snapshot => values.map((value) => snapshotOfValue(value, 0))

/** Compares a value with its snapshot, once `===` has found them different. */
export function valueMatches(value: unknown, seen: unknown): boolean {
  if (typeof value === 'function') return seen === ANY_FUNCTION
  return typeof value === 'object' && typeof seen === 'object' && !!value && !!seen && matches(value, seen as Snapshot)
}
