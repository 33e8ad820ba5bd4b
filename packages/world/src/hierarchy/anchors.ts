import { AvatarAnchorPointType as Anchor } from '@diorama/ecs'
import { type Vector, vector, ZERO } from '../math/vector.js'

/**
 * A rest pose: an avatar 1.8 m tall, facing +Z with its arms down, measured from between its feet. Explorers animate
 * these bones and specify no offsets, so the numbers are Diorama's own.
 */
const MIDDLE: [Anchor, y: number][] = [
  [Anchor.AAPT_POSITION, 0.8],
  [Anchor.AAPT_NAME_TAG, 2.1],
  [Anchor.AAPT_HEAD, 1.68],
  [Anchor.AAPT_NECK, 1.52],
  // Decentraland's guide lists the spine from the top down.
  [Anchor.AAPT_SPINE, 1.38],
  [Anchor.AAPT_SPINE1, 1.24],
  [Anchor.AAPT_SPINE2, 1.1],
  [Anchor.AAPT_HIP, 0.98]
]

const PAIRED: [left: Anchor, right: Anchor, onTheRight: Vector][] = [
  [Anchor.AAPT_LEFT_SHOULDER, Anchor.AAPT_RIGHT_SHOULDER, vector(0.08, 1.47, 0)],
  [Anchor.AAPT_LEFT_ARM, Anchor.AAPT_RIGHT_ARM, vector(0.2, 1.45, 0)],
  [Anchor.AAPT_LEFT_FOREARM, Anchor.AAPT_RIGHT_FOREARM, vector(0.24, 1.17, 0)],
  [Anchor.AAPT_LEFT_HAND, Anchor.AAPT_RIGHT_HAND, vector(0.26, 0.9, 0.04)],
  [Anchor.AAPT_LEFT_HAND_INDEX, Anchor.AAPT_RIGHT_HAND_INDEX, vector(0.26, 0.73, 0.08)],
  [Anchor.AAPT_LEFT_UP_LEG, Anchor.AAPT_RIGHT_UP_LEG, vector(0.1, 0.93, 0)],
  [Anchor.AAPT_LEFT_LEG, Anchor.AAPT_RIGHT_LEG, vector(0.1, 0.5, 0)],
  [Anchor.AAPT_LEFT_FOOT, Anchor.AAPT_RIGHT_FOOT, vector(0.1, 0.09, 0)],
  [Anchor.AAPT_LEFT_TOE_BASE, Anchor.AAPT_RIGHT_TOE_BASE, vector(0.1, 0.02, 0.14)]
]

const OFFSETS = new Map<Anchor, Vector>(MIDDLE.map(([anchor, y]) => [anchor, vector(0, y, 0)]))
for (const [left, right, offset] of PAIRED) OFFSETS.set(right, offset).set(left, { ...offset, x: -offset.x })

export function anchorOffset(anchor: Anchor): Vector {
  return OFFSETS.get(anchor) ?? ZERO
}
