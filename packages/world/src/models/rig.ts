/** A model's nodes, and the clips that move them. Everything is mirrored in X already, as explorers mirror a glTF. */
import type { Accessor, Animation, Node } from '@gltf-transform/core'

/** The translation, the rotation and the scale of a node, in that order. */
const PROPERTIES = ['translation', 'rotation', 'scale'] as const
const MIRRORS = [
  [-1, 1, 1],
  [1, -1, -1, 1],
  [1, 1, 1]
]

/** The keyframes of one property of one node. */
export interface Track {
  times: Float32Array
  /** For a spline, each keyframe has a tangent, a value and another tangent. */
  values: Float32Array
  interpolation: string
}

export interface RigNode {
  name: string
  /** Its index, which is lower than this node's; -1 at the top. */
  parent: number
  /** By property. */
  rest: number[][]
  /** Whether any clip moves it, or a node above it. */
  isMoved: boolean
}

export interface Clip {
  name: string
  seconds: number
  /** By node, and then by property. */
  tracks: Map<number, (Track | undefined)[]>
}

export interface Rig {
  nodes: RigNode[]
  clips: Clip[]
  /** What the keyframes take. */
  bytes: number
}

const MAX_KEYFRAME_BYTES = 64 * 1024 * 1024

const mirrored = (values: number[], property: number): number[] =>
  values.map((value, i) => value * MIRRORS[property][i])

/** `signs` has one for each number of an element. */
function numbersOf(accessor: Accessor, signs: number[]): Float32Array {
  const numbers = new Float32Array(accessor.getCount() * signs.length)
  const element: number[] = []
  for (let i = 0; i < accessor.getCount(); i++) {
    accessor.getElement(i, element)
    for (let k = 0; k < signs.length; k++) numbers[i * signs.length + k] = element[k] * signs[k]
  }
  return numbers
}

/** `nodes` lists parents before their children. */
export function readRig(nodes: Node[], animations: Animation[]): Rig {
  const indices = new Map<Node | null, number>(nodes.map((node, index) => [node, index]))
  const timelines = new Map<Accessor, Float32Array>()
  let bytes = 0
  function read(accessor: Accessor, signs: number[]): Float32Array {
    if ((bytes += accessor.getCount() * signs.length * 4) > MAX_KEYFRAME_BYTES)
      throw new Error(`its keyframes take more than the limit of ${MAX_KEYFRAME_BYTES} bytes`)
    return numbersOf(accessor, signs)
  }

  const clips = animations.map((animation, order): Clip => {
    const clip: Clip = { name: animation.getName() || `animation_${order}`, seconds: 0, tracks: new Map() }
    for (const channel of animation.listChannels()) {
      const sampler = channel.getSampler()
      const [input, output] = [sampler?.getInput(), sampler?.getOutput()]
      if (!sampler || !input?.getCount() || !output) continue
      const times = timelines.get(input) ?? read(input, [1])
      timelines.set(input, times)
      clip.seconds = Math.max(clip.seconds, times[times.length - 1]) || 0

      const node = indices.get(channel.getTargetNode())
      const property = PROPERTIES.findIndex((name) => name === channel.getTargetPath())
      const interpolation = sampler.getInterpolation()
      const isWhole = output.getCount() >= times.length * (interpolation === 'CUBICSPLINE' ? 3 : 1)
      if (node === undefined || property < 0 || !isWhole) continue
      const tracks = clip.tracks.get(node) ?? []
      tracks[property] = { times, values: read(output, MIRRORS[property]), interpolation }
      clip.tracks.set(node, tracks)
    }
    return clip
  })

  const tracked = new Set(clips.flatMap(({ tracks }) => [...tracks.keys()]))
  const rigNodes: RigNode[] = []
  for (const [index, node] of nodes.entries()) {
    const parent = indices.get(node.getParentNode()) ?? -1
    rigNodes.push({
      name: node.getName(),
      parent: parent < index ? parent : -1,
      rest: [node.getTranslation(), node.getRotation(), node.getScale()].map(mirrored),
      isMoved: tracked.has(index) || (rigNodes[parent]?.isMoved ?? false)
    })
  }
  return { nodes: rigNodes, clips, bytes }
}
