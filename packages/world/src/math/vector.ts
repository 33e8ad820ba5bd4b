/** In metres. Left-handed: +Y is up and +Z is forward. */
export interface Vector {
  readonly x: number
  readonly y: number
  readonly z: number
}

export const vector = (x: number, y: number, z: number): Vector => ({ x, y, z })

export const ZERO = vector(0, 0, 0)
export const ONE = vector(1, 1, 1)
export const UP = vector(0, 1, 0)
export const DOWN = vector(0, -1, 0)
export const FORWARD = vector(0, 0, 1)

export const add = (a: Vector, b: Vector): Vector => vector(a.x + b.x, a.y + b.y, a.z + b.z)
export const subtract = (a: Vector, b: Vector): Vector => vector(a.x - b.x, a.y - b.y, a.z - b.z)
export const scale = (v: Vector, factor: number): Vector => vector(v.x * factor, v.y * factor, v.z * factor)
export const addScaled = (a: Vector, b: Vector, factor: number): Vector =>
  vector(a.x + b.x * factor, a.y + b.y * factor, a.z + b.z * factor)
export const lerp = (from: Vector, to: Vector, share: number): Vector => addScaled(from, subtract(to, from), share)
export const dot = (a: Vector, b: Vector): number => a.x * b.x + a.y * b.y + a.z * b.z
export const cross = (a: Vector, b: Vector): Vector =>
  vector(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x)
export const length = (v: Vector): number => Math.sqrt(dot(v, v))
export const distance = (a: Vector, b: Vector): number => length(subtract(a, b))
export const horizontal = (v: Vector): Vector => vector(v.x, 0, v.z)
export const equal = (a: Vector, b: Vector): boolean => a.x === b.x && a.y === b.y && a.z === b.z
export const isFiniteVector = (v: Vector): boolean => Number.isFinite(v.x + v.y + v.z)

/** Of length 1, or `fallback` for a vector that has no direction. */
export function normalize(v: Vector, fallback = ZERO): Vector {
  const size = length(v)
  return size > 0 && size < Infinity ? scale(v, 1 / size) : fallback
}

export function formatVector({ x, y, z }: Vector): string {
  return `(${[x, y, z].map((value) => Number(value.toFixed(3))).join(', ')})`
}

/** Checks a point or a direction that a caller gave, and copies it. */
export function checkedVector(v: Vector, what: string): Vector {
  if ([v?.x, v?.y, v?.z].every(Number.isFinite)) return vector(v.x, v.y, v.z)
  throw new Error(`${what} needs three finite numbers as { x, y, z }, but got ${JSON.stringify(v)}.`)
}
