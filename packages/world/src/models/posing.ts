/** Where a model's clips put its nodes. */
import { fromParts, IDENTITY, type Matrix, multiply } from '../math/matrix.js'
import { type Rotation, slerp, toRotation } from '../math/rotation.js'
import { type Vector, vector } from '../math/vector.js'
import type { Clip, Rig, Track } from './rig.js'

/** A clip that has a say in the pose. */
export interface Layer {
  readonly clip: Clip
  seconds: number
  /** From `blendWeightsOf`. */
  share: number
}

const ROTATION = 1
/** A clip with this many times the share of another leaves that one no visible say. */
const OVERRIDING = 1e6
const MOST_OVERRIDES = 40

const toVector = (values: number[]): Vector => vector(values[0], values[1], values[2])
const toQuaternion = (values: number[]): Rotation => ({ x: values[0], y: values[1], z: values[2], w: values[3] })

/**
 * Clips share a node in proportion to their weights, and the rest pose takes what is left of 1. But of clips with full
 * weight, the later in the file wins, as on the desktop explorer. This gives weights for which proportion alone does that.
 */
export function blendWeightsOf(weights: number[]): number[] {
  let full = 0
  return weights.map((weight) => (weight >= 1 ? OVERRIDING ** Math.min(full++, MOST_OVERRIDES) : weight))
}

function mix(from: number[], to: number[], share: number): number[] {
  if (from.length === 3) return from.map((value, i) => value + (to[i] - value) * share)
  const { x, y, z, w } = slerp(toQuaternion(from), toQuaternion(to), share)
  return [x, y, z, w]
}

/** The last keyframe that is not after a time, or else the first. */
function keyframeAt(times: Float32Array, seconds: number): number {
  let [low, high] = [0, times.length - 1]
  while (low < high) {
    const middle = (low + high + 1) >> 1
    if (times[middle] <= seconds) low = middle
    else high = middle - 1
  }
  return low
}

function sample({ times, values, interpolation }: Track, seconds: number, size: number): number[] {
  const element = (index: number): number[] => {
    const numbers: number[] = []
    for (let i = 0; i < size; i++) numbers.push(values[index * size + i])
    return numbers
  }
  const isSpline = interpolation === 'CUBICSPLINE'
  const key = keyframeAt(times, seconds)
  const start = element(isSpline ? key * 3 + 1 : key)
  if (interpolation === 'STEP' || key === times.length - 1 || seconds <= times[key]) return start
  const span = times[key + 1] - times[key]
  const t = (seconds - times[key]) / span
  if (!isSpline) return mix(start, element(key + 1), t)

  // The cubic Hermite spline of the glTF specification.
  const [leaving, arriving, end] = [2, 3, 4].map((offset) => element(key * 3 + offset))
  const eased = t * t * (3 - 2 * t)
  return start.map(
    (value, i) => value + (end[i] - value) * eased + span * t * (t - 1) * ((t - 1) * leaving[i] + t * arriving[i])
  )
}

function blend(rest: number[], layers: readonly Layer[], node: number, property: number): number[] {
  let value = rest
  let total = 0
  for (const { clip, seconds, share } of layers) {
    const track = clip.tracks.get(node)?.[property]
    if (!track || !(share > 0)) continue
    const own = sample(track, seconds, property === ROTATION ? 4 : 3)
    total += share
    value = total === share ? own : mix(value, own, share / total)
  }
  return total > 0 && total < 1 ? mix(rest, value, total) : value
}

/** From a node's own space to its entity's. */
export function matrixOfNode({ nodes }: Rig, layers: readonly Layer[], index: number): Matrix {
  let matrix = IDENTITY
  for (let node = index; node >= 0; node = nodes[node].parent) {
    const [position, rotation, scale] = nodes[node].rest.map((rest, property) => blend(rest, layers, node, property))
    const own = fromParts(toVector(position), toRotation(toQuaternion(rotation)), toVector(scale))
    matrix = matrix === IDENTITY ? own : multiply(own, matrix)
  }
  return matrix
}
